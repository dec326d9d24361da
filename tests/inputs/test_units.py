"""A unit is converted once, on reading."""

import random

import pytest
from inputs.yaml_studies import case_from, faults_from

from hotwell_models._errors import InputError
from hotwell_models._inputs.units.conversion import conversion_of
from hotwell_proto.v1.study_pb2 import Series

STUDY = """
buses: [{name: power, carrier: electricity}]
demands: [{name: load, served_by: power, power_kw: {file: a.csv%s}}]
equipment: [{name: grid, grid: {bus: power, import_price_per_kwh: {constant: 120, unit: EUR/MWh}}}]
"""


def quarter_hours(header):
    return {"a.csv": f"time,{header}\n2025-01-01 00:00,0.5\n2025-01-01 00:15,1.5\n"}


def converted(value, field, header="", **settings):
    """In rows of 15 minutes."""
    conversion = conversion_of(field, Series(file="a.csv", **settings), 0.25, header, "")
    return value * conversion.factor + conversion.offset


@pytest.mark.parametrize(
    ("field", "unit", "value", "expected"),
    [
        ("power_kw", "W", 1500, 1.5),
        ("power_kw", "MW_th", 2, 2000),
        ("power_kw", "kWh", 3, 12),
        ("power_kw", "kWh/15 min", 3, 12),
        ("power_kw", "MWh/h", 3, 3000),
        ("power_kw", "GJ", 0.9, 1000),
        ("power_kw", "Btu/h", 3412.142, 1),
        ("flow_kg_per_h", "litres", 10, 40),
        ("flow_kg_per_h", "l/step", 10, 40),
        ("flow_kg_per_h", "L/min", 2, 120),
        ("flow_kg_per_h", "m³/h", 2, 2000),
        ("flow_kg_per_h", "kg s-1", 1, 3600),
        ("air_c", "°F", 212, 100),
        ("air_c", "deg F", -40, -40),
        ("air_c", "K", 293.15, 20),
        ("irradiance_w_per_m2", "Wh/m^2", 100, 400),
        ("irradiance_w_per_m2", "J/cm²", 9, 100),
        ("wind_m_per_s", "km/h", 36, 10),
        ("price_per_kwh", "€/MWh", 80, 0.08),
        ("price_per_kwh", "per MWh", 80, 0.08),
        ("price_per_kwh", "ct/kWh", 25, 0.25),
        ("co2_kg_per_kwh", "gCO2eq/kWh", 350, 0.35),
        ("co2_kg_per_kwh", "t CO₂/MWh", 0.35, 0.35),
    ],
)
def test_a_unit_is_converted_once_wherever_it_is_stated(field, unit, value, expected):
    in_study, in_header = converted(value, field, "x", unit=unit), converted(value, field, f"x [{unit}]")
    assert [in_study, in_header, converted(value, field, f"x [{unit}]", unit=unit)] == pytest.approx([expected] * 3)


@pytest.mark.parametrize(
    ("field", "header", "factor"),
    [
        ("power_kw", "heat_kw", 1),
        ("power_kw", "heat_mw", 1000),
        ("power_kw", "LoadMW", 1000),
        ("power_kw", "power in W", 0.001),
        ("power_kw", "kwh_building_2", 4),
        ("power_kw", "Load (house 2) MW", 1000),
        ("power_kw", "building_c", 1),
        ("import_price_per_kwh", "import_price_per_kwh", 1),
        ("import_price_per_kwh", "price_eur_mwh", 0.001),
        ("import_price_per_kwh", "Preis ct/kWh netto", 0.01),
        ("co2_kg_per_kwh", "co2_g_per_kwh", 0.001),
        ("flow_kg_per_h", "hot_water_kg_per_h", 1),
        ("flow_kg_per_h", "flow_l_min", 60),
        ("irradiance_w_per_m2", "irradiance_w_per_m2", 1),
    ],
)
def test_the_words_of_a_header_may_state_its_unit(field, header, factor):
    assert converted(1, field, header) == pytest.approx(factor)


@pytest.mark.parametrize(
    ("field", "header", "settings", "words"),
    [
        ("power_kw", "x", {"unit": "degC"}, "not a unit of power"),
        ("power_kw", "x", {"unit": "horses"}, "not a known unit"),
        ("power_kw", "import_price_per_kwh", {}, "not a unit of power"),
        ("power_kw", "load [kVA]", {}, "set unit"),
        ("power_kw", "load [1000 kWh]", {}, "set unit"),
        ("power_kw", "load [MW]", {"unit": "kW"}, 'is in "MW", but unit says "kW"'),
        ("power_kw", "load_kwh", {"unit": "kW"}, 'is in "kwh", but unit says "kW"'),
        ("power_kw", "load [MW]", {"scale": 1000}, "would convert it twice"),
        ("price_per_kwh", "per_mwh", {"scale": 0.00119}, "would convert it twice"),
        ("price_per_kwh", "price [EUR]", {}, "set unit"),
        ("flow_kg_per_h", "draw [gal/min]", {}, "usgal or ukgal"),
    ],
)
def test_a_doubtful_unit_is_refused(field, header, settings, words):
    with pytest.raises(InputError, match=words):
        converted(1, field, header, **settings)


def test_energy_per_row_is_converted_at_the_files_step_not_the_studys():
    """0.5 and 1.5 MWh in half an hour are 4000 kW. At the study's step they would be 2000 kW."""
    case = case_from(STUDY % "" + "horizon: {step_minutes: 30}", quarter_hours("Load [MWh]"))
    assert case.series(case.study.demands[0].power_kw).tolist() == [4000]
    assert case.series(case.study.equipment[0].grid.import_price_per_kwh).tolist() == pytest.approx([0.12])
    assert 'a.csv: column "Load [MWh]" is converted from MWh per 15 minutes to kW (times 4000).' in case.notes


def test_a_scale_applies_after_the_unit():
    case = case_from(STUDY % ", scale: 6", quarter_hours("Load [MW]"))
    assert case.series(case.study.demands[0].power_kw).tolist() == [3000, 9000]


def test_a_column_without_a_unit_is_noted():
    assert any("taken as kW" in note for note in case_from(STUDY % "", quarter_hours("Load")).notes)


def test_a_fault_names_the_setting():
    (fault,) = faults_from(STUDY % "", quarter_hours("Load [°C]"))
    assert fault.field == "demands[0].power_kw.unit"


def test_mixed_currencies_and_meter_readings_get_warnings():
    readings = "kWh\n" + "".join(f"{1000 + hour * hour}\n" for hour in range(24))
    currencies, meter = case_from(STUDY % "" + "currency: USD", {"a.csv": readings}).warnings
    assert "the study is in USD" in currencies
    assert "meter's readings" in meter


def test_any_header_is_converted_or_refused():
    pieces = ["kW", "h", "MWh", "/", " ", "_", "per", "[", "]", "(", "0", "15", "min", "°", "F", "m²", "€", "l", "-1"]
    dice = random.Random(16)
    for _ in range(1000):
        text = "".join(dice.choices(pieces, k=dice.randint(1, 7)))
        field = dice.choice(["power_kw", "air_c", "flow_kg_per_h", "price_per_kwh", "cop"])
        try:
            is_sound = converted(1, field, text, unit=dice.choice(["", text])) != 0
        except InputError as error:
            is_sound = error.faults[0].field == f"{field}.unit"
        assert is_sound


@pytest.mark.parametrize(
    ("header", "load_kw"),
    [
        ("Energy (kilowatt-hours)", 2),
        ("Energy kilowatt hours", 2),
        ("Energy (kW-hr)", 2),
        ("Verbrauch (Kilowattstunden)", 2),
        ("Energy (Megawatt-hours)", 2000),
        ("Energy (watt-hours)", 0.002),
        ("usageKwh", 2),
        ("KWH/hh (per half hour)", 1),
        ("P / kW", 0.5),
        ("P/MW", 500),
        ("Energy/kWh", 2),
    ],
)
def test_spelt_out_and_divided_units_are_understood(header, load_kw):
    case = case_from(STUDY % "", quarter_hours(header))
    assert case.series(case.study.demands[0].power_kw)[0] == pytest.approx(load_kw)


@pytest.mark.parametrize(("header", "value"), [("Price (Rp./kWh)", 0.8), ("EUR per megawatt-hour", 0.08)])
def test_spelt_out_prices_are_understood(header, value):
    assert converted(80, "price_per_kwh", header) == pytest.approx(value)


@pytest.mark.parametrize(
    ("header", "setting"),
    [("Load (kW) x1000", "scale: 1000"), ("Load [kW] (thousands)", "scale: 1000"), ("totalkwhused", "unit: kWh")],
)
def test_a_header_that_hints_at_more_than_is_understood_asks_for_a_setting(header, setting):
    (fault,) = faults_from(STUDY % "", quarter_hours(header))
    assert f"Set {setting.partition(':')[0]}" in fault.message
    assert case_from(STUDY % f", {setting}", quarter_hours(header)).steps == 2
