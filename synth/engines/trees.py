"""The tree search as an engine: which depth to try next, in turns of counted work."""

from functools import cached_property

from synth.engines.one_fault_trees import TreeSearch, TurnOver
from synth.engines.referee import Referee
from synth.engines.sector_state import Finding, SectorState
from synth.model.result import Evidence

_SECONDS_PER_ROW = 5e-7  # of one row in one state
_FIRST_TURN = 200_000  # such rows


class OneFaultTreeEngine:
    """Works down from the best tree or, if `upward`, up from the lower bound."""

    def __init__(self, referee: Referee, seed: int, *, upward: bool, plain: bool) -> None:
        self._referee, self._seed, self._upward, self._plain = referee, seed, upward, plain
        self._turn = _FIRST_TURN
        self._too_shallow = -1  # the greatest depth at which its rows are known not to serve
        # A basis of the allowed rows, twice, serves if anything does.
        self._ample = 2 * referee.model.rank
        self.spent = 0.0

    @cached_property
    def _search(self) -> TreeSearch:
        return TreeSearch(self._referee, self._seed, self._plain)

    def _depth(self, state: SectorState) -> int:
        # A sample of the rows refutes nothing, so it is only good for going down.
        if self._upward and state.asked_length is None and self._search.complete:
            return state.lower
        down = state.improvement()
        return min(down.length, self._ample) if down else self._ample

    def share(self, state: SectorState) -> float:
        if state.lowering_cost:
            return 0.0
        return float(self._too_shallow < 0 or self._depth(state) > self._too_shallow)

    def advance(self, state: SectorState) -> list[Finding]:
        depth = self._depth(state)
        self.spent += self._turn * _SECONDS_PER_ROW
        try:
            tree = self._search.tree(depth, self._turn)
        except TurnOver:
            self._turn += self._turn // 16  # each turn first retraces the one before
            return []
        if tree is not None:
            found = self._referee.submit_tree(tree.get, "tree search")
            if found is None:
                raise AssertionError("the tree search made a procedure that fails the checker")
            return [found]
        self._too_shallow = depth
        if not self._search.complete:
            return []
        reason = f"an exhaustive search found no tree of depth {depth}"
        bound = None if depth >= self._ample else depth + 1
        return [Evidence(self._referee.sector.letters, bound, "tree-search", reason)]
