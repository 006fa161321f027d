"""The engine that raises the lower bound by the cut, and by the exact search that starts there."""

import math
from functools import cached_property
from typing import TYPE_CHECKING

from synth import machine
from synth.errors import InputError
from synth.model.result import CUT, Evidence
from synth.model.sector import Sector
from synth.search.engine import Engine, Role
from synth.search.referee import Referee
from synth.search.sector_state import Finding, Found, SectorState
from synth.search.sequences.appender import only_appends

if TYPE_CHECKING:
    from synth.search.bounds.cut.clashes import ClashTable
    from synth.search.bounds.cut.placement import CutPlacement
    from synth.search.bounds.cut.roots import SyndromeMap
    from synth.search.bounds.cut.search import CutSearch

LARGEST_GROUP = 16  # the table of clashes has two bits for each pair of syndromes, which is 1 GB
_PAIRS_A_BYTE = 4
_MOST_PAULIS = 400
_MOST_OPERATORS, _MOST_BLOCKS = 8, 4
_SECONDS_PER_WORK = 1e-9  # nominal
_WORK_PER_TURN = 50_000_000
_SECONDS_A_CHECK = 2e-3
_HOPELESS = 3  # times the time limit
_WHEN_HOPELESS = 0.005  # times its usual share
# The SAT solver settles most problems of one fault before numba would have loaded.
_DELAY_AT_ONE_FAULT, _DELAY = 0.2, 0.02


def why_no_cut(sector: Sector) -> str | None:
    """The limit of the cut that the sector passes, in words, or None if the cut applies."""
    if not 0 < len(sector.basis) <= LARGEST_GROUP:
        return f"1 to {LARGEST_GROUP} generators, and there are {len(sector.basis)}"
    if len(sector.single_qubit_errors) > _MOST_PAULIS:
        count = len(sector.single_qubit_errors)
        return f"up to {_MOST_PAULIS} one-qubit errors, and there are {count}"
    if len(sector.logicals) > _MOST_OPERATORS or sector.block_count > _MOST_BLOCKS:
        blocks = f"a budget on up to {_MOST_BLOCKS} blocks"
        return f"up to {_MOST_OPERATORS} measured operators, and {blocks}"
    return None


def fits_the_cut(sector: Sector) -> bool:
    """Whether the cut applies, and its table leaves the other engines most of the memory."""
    table_bytes = 4 ** len(sector.basis) // _PAIRS_A_BYTE
    return not why_no_cut(sector) and table_bytes < machine.memory_allowance() / 2


def require_cut(sector: Sector) -> None:
    """Raise InputError unless the cut applies to the sector."""
    if limit := why_no_cut(sector):
        raise InputError(f"the cut engine takes {limit}. Try another --engine")


def cut_evidence(sector: Sector, length: int, before: int, how: str) -> Evidence:
    """The evidence that a cut after `before` rows has refuted `length` rows."""
    reason = f"{before} rows before a cut and {length - before} after it always clash, {how}"
    return Evidence(sector.letters, length + 1, CUT, reason, {"before": before})


class CutEngine(Engine):
    """Works up from the lower bound, or on the length that was asked."""

    @staticmethod
    def applies(referee: Referee, role: Role) -> bool:
        if role.runs("auto") and not (role.means.plain or only_appends(referee, role)):
            return role.proves and fits_the_cut(referee.sector)
        return role.proves and role.runs("cut")

    def _prepare(self) -> None:
        self._rivals: CutPlacement | None = None
        self.delay = _DELAY if self._referee.sector.t > 1 else _DELAY_AT_ONE_FAULT

    @cached_property
    def cuts(self) -> "ClashTable":
        from synth.search.bounds.cut.clashes import ClashTable  # loads numba

        return ClashTable(self._referee.limits)

    @cached_property
    def group(self) -> "list[SyndromeMap]":
        from synth.search.bounds.cut.roots import syndrome_maps

        if self._role.means.plain:
            return []
        return syndrome_maps(self._referee.limits, self._referee.symmetries)

    def rivals(self, length: int) -> "CutPlacement":
        """The searches of that length, one for each place of the cut."""
        from synth.search.bounds.cut.placement import CutPlacement

        if self._rivals is None or self._rivals.length != length:
            self._rivals = CutPlacement(self.cuts, length, lambda: self.group)
            self.spent += self._rivals.work * _SECONDS_PER_WORK
        return self._rivals

    def seconds(self, length: int) -> float:
        """About how long that length takes, in nominal seconds."""
        rivals = self.rivals(length)
        return rivals.cost(rivals.cheapest) * _SECONDS_PER_WORK

    def share(self, state: SectorState) -> float:
        length = state.target_length
        if state.short_enough or state.lowering_cost or length >= 2 * self._referee.model.rank:
            return 0.0
        seconds = self.seconds(length) if self._rivals and self._rivals.length == length else 0
        if seconds == math.inf:
            return 0.0
        hopeless = seconds >= _HOPELESS * self._role.means.time_limit
        return self._share * (_WHEN_HOPELESS if hopeless else 1)

    def advance(self, state: SectorState) -> list[Finding]:
        rivals = self.rivals(state.target_length)
        before, search = rivals.work, rivals.next_turn()
        found = self.turn(search)
        self.spent += (rivals.work - before) * _SECONDS_PER_WORK
        if found or not search.finished:
            return [found] if found else []
        width = search.widest_window
        how = f"by faults within {width} of the rows" if width else "by their spans alone"
        return [cut_evidence(self._referee.sector, search.length, search.before, how)]

    def turn(self, search: "CutSearch") -> Found | None:
        """Advance a search. Three sets can still clash, so the checker judges what survives."""
        if (rows := search.advance(_WORK_PER_TURN)) is None:
            return None
        self.spent += _SECONDS_A_CHECK
        answer = self._referee.submit(rows, CUT)
        return answer if isinstance(answer, Found) else None
