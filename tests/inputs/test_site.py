"""What a weather file supplies to a study, and the irradiance on collectors."""

import numpy as np
import pytest
from inputs import weather_files as made
from inputs.yaml_studies import bundle_from, edited

from hotwell_models import solve
from hotwell_models._errors import InputError
from hotwell_models._inputs.load import load_case
from hotwell_models._inputs.summary import series_summaries
from hotwell_models._physics.mains import mains_temperature_c

PLANT = """
buses: [{name: heat, carrier: heat}]
demands: [{name: taps, served_by: heat, hot_water: {flow_kg_per_h: 100, temperature_c: 50}}]
equipment:
  - name: roof
    solar_collector: {heat_to: heat, optical_efficiency: 0.8, loss_w_per_m2_k: 3, supply_temperature_c: 60}
"""
ONE_DAY = PLANT + "site: {mains_c: 10}\n"


def load(study, weather=None, angles=""):
    message = bundle_from(edited(study, "{heat_to", f"{{{angles}heat_to")).study
    message.weather = "w" if weather else ""
    return load_case(message, {"w": weather.encode()} if weather else {})


def on_roof(case):
    return case.series(case.study.equipment[0].solar_collector.irradiance_w_per_m2)


def test_one_line_supplies_the_site():
    case = load(PLANT + "currency: EUR", made.epw())
    site, roof = case.study.site, case.study.equipment[0].solar_collector
    assert (case.steps, case.times[7], case.series(site.air_c)[7]) == (8760, "2001-01-01T07:00:00+01:00", 1.7)
    assert (site.latitude_deg, roof.tilt_deg, roof.azimuth_deg, case.warnings) == (50, 45, 180, ())
    # The air's mean is 6.526 + 1.15 °C, and the mains' is 6 °F above it.
    assert case.series(site.mains_c).mean() == pytest.approx(7.676 + 6 / 1.8, abs=0.01)
    assert all(
        words in " ".join(case.notes) for words in ("tilt_deg and azimuth_deg are defaults", "mains_c is derived")
    )
    summaries = {summary.label: summary for summary in series_summaries(case)}
    assert (summaries["taps: flow"].annual_total, summaries["taps: flow"].annual_unit) == (pytest.approx(876), "m³")
    assert summaries["site: irradiance"].annual_total == pytest.approx(0.4 * 4 * 365)
    assert (summaries["site: irradiance"].peak_step, summaries["site: air temperature"].annual_total) == (10, None)


def test_mains_in_chicago():
    """9.69 °C is 49.44 °F, so the ratio is 0.4544 and the lag 29.56 days: 13.02 ± 6.38 °C, coldest on day 45."""
    days = np.arange(1.0, 366)
    north, south = (mains_temperature_c(days, 9.69, 28.1, is_southern) for is_southern in (False, True))
    assert (north.min(), north.max()) == pytest.approx((6.64, 19.41), abs=0.01)
    assert days[north.argmin()] == days[south.argmax()] == 45


def test_mains_needs_a_year_of_weather():
    with pytest.raises(InputError, match=r"Set site\.mains_c"):
        load(PLANT, made.epw(days=1))


def test_the_sites_own_series_win():
    case = load(PLANT + "site: {mains_c: 10, air_c: 3, irradiance_w_per_m2: 500}", made.epw(days=1))
    assert (set(case.series(case.study.site.air_c)), set(on_roof(case))) == ({3}, {500})


@pytest.mark.parametrize(("tilt_deg", "expected"), [(0, 400), (60, 300 + 20), (90, 200 + 40)])
def test_an_overcast_sky_is_seen_in_part(tilt_deg, expected):
    """400 W/m² times (1 + cos tilt) / 2 from the sky, and 0.2 · (1 − cos tilt) / 2 from the ground."""
    assert on_roof(load(ONE_DAY, made.epw(days=1), f"tilt_deg: {tilt_deg}, "))[11] == pytest.approx(expected)


@pytest.mark.parametrize(("azimuth_deg", "expected"), [(180, 475.6), (90, 64.4), (270, 0)])
def test_a_beam_meets_a_wall_with_the_sun_at_mid_step(azimuth_deg, expected):
    """On 1 January at 50°N, 11:30 is 8.4° before noon: the sun is 16.6° high and 8.0° east of south.

    A beam of 500 W/m² gives 500 · cos 16.6° · cos 8.0° to a south wall, and the same with the sine to an east wall.
    """
    weather = edited(made.epw(days=1), "2.1,0,50,99000,0,0,300,400,0,400", "2.1,0,50,99000,0,0,300,143,500,0")
    study = PLANT + "site: {mains_c: 10, albedo: 0}"
    assert on_roof(load(study, weather, f"tilt_deg: 90, azimuth_deg: {azimuth_deg}, "))[11] == pytest.approx(
        expected, abs=3
    )


def test_a_southern_collector_faces_north():
    roof = load(ONE_DAY, made.epw(days=1, place="-33.9,18.4,2,10")).study.equipment[0].solar_collector
    assert (roof.tilt_deg, roof.azimuth_deg) == (34, 0)


def test_the_sites_irradiance_is_transposed_only_where_the_sun_is_known():
    site = "site: {air_c: 5, mains_c: 10, irradiance_w_per_m2: [20]"
    with pytest.raises(InputError, match="latitude_deg"):
        load(PLANT + site + "}", angles="tilt_deg: 90, ")
    placed = PLANT + site + ", latitude_deg: 50, longitude_deg: 15}\n"
    with pytest.raises(InputError, match=r"horizon\.start"):
        load(placed, angles="tilt_deg: 90, ")
    case = load(placed + "horizon: {start: 2025-06-21T12:00}", angles="tilt_deg: 90, ")
    assert on_roof(case)[0] == pytest.approx(10 + 2, abs=0.1)  # So dull a sky is all but wholly diffuse.


def test_weather_in_utc_is_moved_to_the_sites_clock():
    case = load(ONE_DAY, made.pvgis_json())
    assert (case.steps, case.times[0]) == (8760, "2001-01-01T00:00:00+01:00")
    assert case.series(case.study.site.air_c)[:3].tolist() == [14.3, 1.0, 1.1]  # From 23:00 on 31 December.
    assert any("UTC+1, from its longitude" in note for note in case.notes)


def test_a_wrong_zone_shows_in_the_sun():
    (warning,) = load(ONE_DAY, made.epw(days=40, place="50,45,1,100")).warnings
    assert "1.8 h after solar noon" in warning


def test_irradiance_on_a_slope_serves_only_that_slope():
    case = load(ONE_DAY, made.pvgis_hourly(slope=30))
    roof = case.study.equipment[0].solar_collector
    assert (roof.tilt_deg, roof.azimuth_deg, on_roof(case).max()) == (30, 90, 400)
    with pytest.raises(InputError, match="slope of 0"):
        load(ONE_DAY, made.pvgis_hourly(slope=30), "tilt_deg: 45, ")


def test_a_long_gap_matters_only_in_what_is_used():
    no_wind = load(ONE_DAY, made.epw(days=1).replace(",180,2.5,", ",180,999,"))
    assert not no_wind.study.site.HasField("wind_m_per_s")
    with pytest.raises(InputError, match='w:19: column "irradiance_w_per_m2" has a gap of 4 h'):
        load(ONE_DAY, made.epw(days=1).replace(",300,400,", ",300,9999,"))


def test_a_table_is_not_weather():
    with pytest.raises(InputError, match="not a weather file"):
        load(ONE_DAY, "air_c\n1\n2\n")


def test_the_model_and_the_verifier_read_each_collectors_own_irradiance():
    """The wall sees 240 W/m² of an overcast 400, so 12 kW need 50 m² of it. On the horizontal, 30 m² would do."""
    study = bundle_from("""
horizon: {start: 2025-01-01T11:00, steps: 1}
economics: {annuity_per_year: 1}
buses: [{name: heat, carrier: heat}]
demands: [{name: load, served_by: heat, power_kw: 12}]
equipment:
  - name: wall
    investment: {per_size: 1}
    solar_collector: {heat_to: heat, optical_efficiency: 1, supply_temperature_c: 60, tilt_deg: 90}
""").study
    study.weather = "w"
    assert solve(study, {"w": made.epw(days=1).encode()}).objective == pytest.approx(50, rel=1e-4)
