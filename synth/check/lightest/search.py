"""The one search for circuit distance. docs/circuit-distance.md has the method."""

import math
import time
from collections.abc import Sequence

from synth.check.lightest.effects import Effect, is_undetected, sectors, total
from synth.check.lightest.sector_search import SectorSearch
from synth.model.check_progress import report_progress


class LightestSearch:
    """Its bounds hold at every moment, so they can be read after a TimeoutError too.

    The effects must differ from each other, and none may be empty.
    """

    def __init__(self, effects: Sequence[Effect]) -> None:
        self._effects, self._faults = effects, sectors(effects)
        self._sectors = [SectorSearch([effects[fault] for fault in own]) for own in self._faults]
        self._spent = dict.fromkeys(self._sectors, 0)

    @property
    def steps(self) -> int:
        return sum(self._spent.values())

    @property
    def lower(self) -> float:
        """No undetected set has fewer faults. It is infinite if there is no such set."""
        return min((sector.lower for sector in self._sectors), default=math.inf)

    @property
    def upper(self) -> float:
        return min((len(each.best) for each in self._sectors if each.best), default=math.inf)

    @property
    def lightest(self) -> list[int]:
        """The faults of the lightest undetected set so far, if there is one."""
        for sector, faults in zip(self._sectors, self._faults, strict=True):
            if len(sector.best) == self.upper:
                found = sorted(faults[fault] for fault in sector.best)
                assert is_undetected(total(self._effects[fault] for fault in found))
                return found
        return []

    def run(
        self,
        most_faults: float = math.inf,
        most_steps: float = math.inf,
        deadline: float = math.inf,
    ) -> None:
        """Until the bounds meet, no set of so many faults is left, or the steps are spent.

        It passes the deadline only to find a first set.
        """
        while self.lower < min(self.upper, most_faults + 1) and most_steps > 0:
            if self.upper < math.inf and time.monotonic() > deadline:
                return
            # Sectors with the same bound take turns, since a set in either ends the search.
            sector = min(self._sectors, key=lambda each: (each.lower, self._spent[each]))
            known = f"to {self.upper}" if self.upper < math.inf else "or more"
            doing = f"the sets of {self.lower} faults: the distance is {self.lower} {known}"
            behind = (each.share_done for each in self._sectors if each.lower == sector.lower)
            report_progress(doing, min(behind))
            steps = next(sector.steps, 0)
            self._spent[sector] += steps
            most_steps -= steps

    def count(self, deadline: float = math.inf) -> int | None:
        """How many lightest sets lie within a sector, once the bounds have met."""
        assert self.lower == self.upper
        counts = [0] * len(self._sectors)
        for place, sector in enumerate(self._sectors):
            for part in sector.counting() if sector.lower == self.upper else ():
                report_progress("counting the lightest sets", part.share_done)
                counts[place] = part.counted
                if time.monotonic() > deadline:
                    return None
        return sum(counts)
