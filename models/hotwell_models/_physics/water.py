"""Water and the tanks that hold it."""

from hotwell_models._physics.numbers import Number

DENSITY_KG_PER_M3 = 1000.0
HEAT_CAPACITY_KWH_PER_KG_K = 4.186 / 3600


def water_heat_kw(flow_kg_per_h: Number, hot_c: Number, cold_c: Number) -> Number:
    """The heat that takes a flow of water from `cold_c` to `hot_c` (Fuentes-Cortés et al., eq. 16)."""
    return flow_kg_per_h * HEAT_CAPACITY_KWH_PER_KG_K * (hot_c - cold_c)


def water_flow_kg_per_h(heat_kw: Number, hot_c: Number, cold_c: Number) -> Number:
    """The flow of water that carries `heat_kw` between two temperatures (Fuentes-Cortés et al., eq. 22)."""
    return heat_kw / (HEAT_CAPACITY_KWH_PER_KG_K * (hot_c - cold_c))


def tank_surface_m2(volume_m3: Number) -> Number:
    """The surface of a cube of this volume (Fuentes-Cortés et al., eq. 7)."""
    return 6 * volume_m3 ** (2 / 3)


def tank_loss_kw(volume_m3: Number, loss_w_per_m2_k: float, tank_c: Number, air_c: Number) -> Number:
    """Heat lost through a tank's surface (Fuentes-Cortés et al., eq. 6)."""
    return loss_w_per_m2_k / 1000 * tank_surface_m2(volume_m3) * (tank_c - air_c)
