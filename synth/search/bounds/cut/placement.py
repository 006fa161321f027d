"""Chooses where to cut. The cost of a search differs by orders of magnitude from place to place."""

import math
from collections.abc import Callable

from synth.search.bounds.cut.clashes import ClashTable
from synth.search.bounds.cut.roots import Symmetries
from synth.search.bounds.cut.search import CutSearch

# All in units of work.
_FIRST_PROBES = 1_000_000  # for each place
_PROBES_WITH_SYMMETRY = 20_000_000
_WORTH_SYMMETRY = 2e8
_TO_FIND_A_ROOT = 200_000
_MOST_WORK = 1e30  # stands for a search that gave up

_HOPE_OF_A_GAIN = 10  # Symmetry may save this times the most that it has so far.
_PROBING_SHARE = 0.03
_FAR_BEHIND = 1000  # times the cheapest. Such a search is not probed again.
_PATIENCE = 1.5  # probes miss rare subtrees, so a search costs at least this times its work so far


class CutPlacement:
    """A search of one length from each place of the cut. The cheapest gets the next turn."""

    def __init__(self, table: ClashTable, length: int, group: Callable[[], Symmetries]) -> None:
        self.length, self._table, self._group = length, table, group
        searches = [CutSearch(table, length, before, []) for before in table.places(length)]
        self._estimates = {search: search.estimate(_FIRST_PROBES) for search in searches}
        self._probed = len(searches) * _FIRST_PROBES
        self._dropped = 0
        self._gain = 1.0  # the largest factor that symmetry has saved
        self._break_symmetry()

    def _break_symmetry(self) -> None:
        """Symmetry takes time to set up, so add it only where that could give the cheapest."""
        while (least := self.cost(self.cheapest)) > _WORTH_SYMMETRY and self._group():
            plain = min((s for s in self._estimates if not s.group), key=self.cost, default=None)
            if plain is None or self.cost(plain) > least * self._gain * _HOPE_OF_A_GAIN:
                return
            without = min(self.cost(plain), _MOST_WORK)
            del self._estimates[plain]
            search = CutSearch(self._table, self.length, plain.before, self._group())
            self._estimates[search] = search.estimate(_PROBES_WITH_SYMMETRY)
            self._gain = max(self._gain, without / max(self._estimates[search], 1))
            self._probed += _PROBES_WITH_SYMMETRY
            self._dropped += plain.work + len(search.roots) * _TO_FIND_A_ROOT

    def probe(self, work: int) -> None:
        """Shares out so much work among the searches that stand a chance."""
        most = _FAR_BEHIND * self.cost(self.cheapest)
        near = [search for search in self._estimates if self.cost(search) <= most]
        for search in near:
            self._estimates[search] = search.estimate(work // len(near))
        self._probed += work
        self._break_symmetry()

    @property
    def work(self) -> int:
        return self._probed + self._dropped + sum(search.work for search in self._estimates)

    def cost(self, search: CutSearch) -> float:
        return math.inf if search.gave_up else max(self._estimates[search], _PATIENCE * search.work)

    @property
    def cheapest(self) -> CutSearch:
        return min(self._estimates, key=self.cost)

    def next_turn(self) -> CutSearch:
        if self._probed < _PROBING_SHARE * self.work:
            self.probe(self._probed)
        self._break_symmetry()
        return self.cheapest
