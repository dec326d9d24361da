"""The studies in docs/study.md load."""

import re
from pathlib import Path

from inputs.yaml_studies import case_from, edited

from hotwell_models._examples import example

PAGE = (Path(__file__).parents[2] / "docs" / "study.md").read_text(encoding="utf-8")
FIRST_STUDY, *ADDITIONS = re.findall(r"```yaml\n(.*?)```", PAGE, flags=re.DOTALL)
(SERIES,) = re.findall(r"```csv\n(.*?)```", PAGE, flags=re.DOTALL)


def test_the_first_study_loads():
    case = case_from(FIRST_STUDY, {"series.csv": SERIES})
    assert (case.steps, list(case.size_limits), case.warnings) == (3, ["boiler", "heat_pump"], ())


def test_housing_takes_a_boiler_and_a_second_tank():
    files = example("housing", days=1)
    study = edited(files["study.yaml"].decode(), "\ngroups:", "".join(ADDITIONS) + "\ngroups:")
    study = edited(study, "heat_to: tank\n      optical", "heat_to: [tank, solar_tank]\n      optical")
    case = case_from(edited(study, "served_by: tank", "served_by: [tank, solar_tank]"), files)
    assert (case.size_limits["boiler"].most, case.size_limits["solar_tank"].most) == (2000, 50)
