"""What open and closed tanks share: a volume, and a loss through their surface."""

from hotwell_models._physics.water import DENSITY_KG_PER_M3, HEAT_CAPACITY_KWH_PER_KG_K
from hotwell_models._plant.expressions import Expr
from hotwell_models._plant.plant import Node, Plant
from hotwell_models._plant.shapes import Power
from hotwell_proto.v1 import study_pb2

KWH_PER_M3_K = DENSITY_KG_PER_M3 * HEAT_CAPACITY_KWH_PER_KG_K
_TYPICAL_HOURS = 4.0


class Tank(Node):
    """A fully mixed tank. `offset_k` is its temperature measured from one end of the allowed range."""

    def __init__(
        self,
        plant: Plant,
        equipment: study_pb2.Equipment,
        tank: study_pb2.OpenTank | study_pb2.ClosedTank,
        usable_k: float,
    ) -> None:
        super().__init__(plant, equipment.name)
        self.min_c, self.max_c = tank.min_temperature_c, tank.max_temperature_c
        self.air_c = plant.case.series(plant.case.study.site.air_c)
        range_k = self.max_c - self.min_c
        self.volume_m3 = plant.size(equipment, plant.typical_kw * _TYPICAL_HOURS / KWH_PER_M3_K / max(usable_k, 5.0))
        self.offset_k = plant.step.variable(f"{self.name}.offset_k", range_k / 2 or 1.0, 0.0, range_k)
        self.kw_per_face_k = 6 * tank.loss_w_per_m2_k / 1000
        """The loss of a cube, per m² of one of its six faces."""
        self.conductance_kw_per_k: Expr = 0.0
        if tank.loss_w_per_m2_k:
            face_m2 = plant.step.curve(f"{self.name}.face_m2", Power(2 / 3), self.volume_m3)
            self.conductance_kw_per_k = self.kw_per_face_k * face_m2
        plant.nodes[self.name] = self
