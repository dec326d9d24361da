"""The share of each investment that is paid per year."""

from collections.abc import Iterator

from hotwell_models._errors import Fault
from hotwell_models._inputs.case import kind_of
from hotwell_models._inputs.walk import size_field
from hotwell_models._physics.finance import annuity_per_year
from hotwell_proto.v1 import study_pb2

# The limit that the schema puts on an annuity that is given directly.
MOST_ANNUITY_PER_YEAR = 10.0


def annuities(study: study_pb2.Study) -> dict[str, float]:
    """For each piece of equipment that has a size; 0 where it is free and the study states no annuity."""
    return {
        equipment.name: _annuity(study.economics, equipment.investment) or 0.0
        for equipment in study.equipment
        if size_field(kind_of(equipment)[1])
    }


def check_annuities(study: study_pb2.Study) -> Iterator[Fault]:
    economics = study.economics
    if economics.HasField("annuity_per_year") and economics.HasField("lifetime_years"):
        yield Fault("economics.lifetime_years", "give annuity_per_year or lifetime_years, not both.")
    without_annuity = []
    for index, equipment in enumerate(study.equipment):
        investment = equipment.investment
        annuity = _annuity(economics, investment)
        has_own_life = investment.HasField("lifetime_years")
        life_path = f"equipment[{index}].investment.lifetime_years" if has_own_life else "economics.lifetime_years"
        if annuity is None and has_own_life:
            yield Fault(life_path, f'equipment "{equipment.name}": its own life needs economics.interest_rate.')
        elif annuity is None and (investment.fixed or investment.per_size):
            without_annuity.append(equipment.name)
        elif annuity is not None and annuity > MOST_ANNUITY_PER_YEAR:
            yield Fault(life_path, f"so short a life pays the investment {annuity:.3g} times a year. It is in years.")
    if without_annuity:
        yield Fault(
            "economics",
            f'equipment "{without_annuity[0]}" has an investment, so economics needs annuity_per_year, '
            "or interest_rate and lifetime_years.",
        )


def _annuity(economics: study_pb2.Economics, investment: study_pb2.Investment) -> float | None:
    has_rate = economics.HasField("interest_rate")
    if investment.HasField("lifetime_years"):
        return annuity_per_year(economics.interest_rate, investment.lifetime_years) if has_rate else None
    if economics.HasField("annuity_per_year"):
        return economics.annuity_per_year
    if has_rate and economics.HasField("lifetime_years"):
        return annuity_per_year(economics.interest_rate, economics.lifetime_years)
    return None
