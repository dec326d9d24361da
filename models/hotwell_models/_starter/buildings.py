"""The types of building, and the standard load profiles that stand for each."""

from dataclasses import dataclass

# BDEW's class for dwellings whose age is not known: the German average.
_AVERAGE_DWELLING = 11


@dataclass(frozen=True)
class Building:
    heat_profile: str
    """The code of a BDEW profile for gas."""
    is_dwelling: bool = False

    @property
    def power_profile(self) -> str:
        """BDEW's revision of 2025 has one profile for all households and one for all businesses."""
        return "H25" if self.is_dwelling else "G25"

    @property
    def building_class(self) -> int:
        return _AVERAGE_DWELLING if self.is_dwelling else 0


BUILDINGS = {
    "house": Building("EFH", is_dwelling=True),
    "apartments": Building("MFH", is_dwelling=True),
    "office": Building("GKO"),
    "retail": Building("GHA"),
    "hotel": Building("GBH"),
    "workshop": Building("GMK"),
    "commercial": Building("GHD"),
}
