"""One series of claims on a grid, and the life model that its effects multiply."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from warranty.cohorts.effects.candidates import Prior
from warranty.cohorts.effects.grid import Grid
from warranty.life.model import LifeModel
from warranty.life.table import Floats

# No cell is impossible.
_TRACE = 1e-12
# Claims that outnumber a smaller share of the units than this are more likely misdated.
_EVIDENT = 0.02


@dataclass(frozen=True, eq=False)
class Series:
    grid: Grid
    # In each of the grid's cells. Claims without a sale date stand in one of the cells of their
    # build period and span.
    dated: Floats
    undated: Floats
    model: LifeModel
    age_prior: Prior
    # First failures leave fewer units at risk. Where every claim counts, none leaves.
    depletes: bool = True
    known_changes: tuple[int, ...] = ()  # The first build period of each.
    # How many claims the model's own level is worth: none, if it was fitted to these.
    level_claims: float = 0.0

    @cached_property
    def claims(self) -> Floats:
        grid = self.grid
        return self.claims_if((grid.present * self.hazards())[grid.cells] + _TRACE)

    def claims_if(self, expected: Floats) -> Floats:
        """Return each cell's claims, with the undated shared out in proportion to these."""
        if not self.undated.any():
            return self.dated
        line, span = self.grid.cells
        group = self.grid.build[line] * len(self.grid.period) + span
        share = expected / np.bincount(group, expected)[group]
        return self.dated + np.bincount(group, self.undated)[group] * share

    def share_failed(self) -> Floats:
        """Return the claims for each unit of a cell's build period, up to the end of its span."""
        grid = self.grid
        line, span = grid.cells
        claims = np.zeros((grid.builds, len(grid.period)))
        np.add.at(claims, (grid.build[line], span), self.claims)
        return claims.cumsum(axis=1)[grid.build[line], span] / grid.units_built[grid.build[line]]

    def without_evident_repeats(self) -> "Series":
        """Where claims outnumber units, keep the share that repairs at random would make first."""
        share = self.share_failed()
        outnumbered = np.unique(self.grid.build[self.grid.cells[0]][share > 1])
        if self.grid.units_built[outnumbered].sum() < _EVIDENT * self.grid.units_built.sum():
            return self
        first = np.exp(-share)
        return replace(self, dated=self.dated * first, undated=self.undated * first)

    def hazards(self) -> Floats:
        """Return the model's hazard of each line's units in each span."""
        grid = self.grid
        share_covered = grid.exposed / np.maximum(grid.present, 1e-300)
        return share_covered * grid.hazards(self._cumulative_hazard)

    def at_risk(self) -> Floats:
        """Return the units that may fail in each line and span, were none to fail from now on."""
        grid = self.grid
        if not self.depletes:
            return grid.present
        surviving = np.exp(-self._cumulative_hazard)
        unseen = np.where(grid.edges[1:] <= 0, 1 - grid.seen, 0)
        failed = unseen * (surviving[grid.age_from] - surviving[grid.age_to])
        failed[grid.cells] += self.claims / grid.present[grid.cells]
        # Those that fail within a span are at risk for half of it.
        return grid.present * np.maximum(1 - failed.cumsum(axis=1) + failed / 2, failed / 2)

    @cached_property
    def baseline(self) -> Floats:
        """The claims that the model expects in each cell."""
        expected = (self.at_risk() * self.hazards() * self.grid.seen)[self.grid.cells]
        return expected + _TRACE

    @cached_property
    def level(self) -> float:
        """The claims over those that the model expects."""
        return float(self.claims.sum() + self.level_claims) / float(
            self.baseline.sum() + self.level_claims
        )

    @cached_property
    def _cumulative_hazard(self) -> Floats:
        return self.model.cumulative_hazard(self.grid.ages)
