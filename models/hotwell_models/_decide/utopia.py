"""The arithmetic of utopia tracking (Fuentes-Cortés et al., section 4)."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np

from hotwell_models._engines.ledger import ABSOLUTE_TOLERANCE

Totals = Mapping[str, float]


@dataclass(frozen=True)
class Scales:
    """The best and the worst value of each objective among the anchors."""

    utopia: dict[str, float]
    nadir: dict[str, float]

    @staticmethod
    def of(anchors: Collection[Totals], objectives: Collection[str]) -> "Scales":
        """The scales that a set of anchors spans."""
        return Scales(
            {name: min(totals[name] for totals in anchors) for name in objectives},
            {name: max(totals[name] for totals in anchors) for name in objectives},
        )

    def flat(self, gap: float) -> list[str]:
        """The objectives whose range is within the solve's tolerance: it may be noise, so it cannot be a scale."""
        return [
            name
            for name, best in self.utopia.items()
            if self.nadir[name] - best <= max(max(gap, 1e-6) * abs(best), ABSOLUTE_TOLERANCE)
        ]

    def per_unit(self, weights: Totals) -> dict[str, float]:
        """Each weight divided by its objective's range."""
        return {name: weight / (self.nadir[name] - self.utopia[name]) for name, weight in weights.items()}

    def distance(self, totals: Totals, weights: Totals, order: float) -> float:
        """From utopia, over the objectives that have a weight."""
        deviations = [factor * (totals[name] - self.utopia[name]) for name, factor in self.per_unit(weights).items()]
        return float(np.linalg.norm(deviations, order)) if deviations else 0.0
