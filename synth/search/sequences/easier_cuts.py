"""The engine that runs the cut on an easier problem, which has fewer generators or operators."""

from contextlib import suppress
from itertools import product

from synth.errors import RejectedError
from synth.model.result import Evidence
from synth.model.sector import Sector
from synth.search.bounds.easier import FIXED_VALUES, Changes, carried, easier_sector
from synth.search.engine import Engine, Role
from synth.search.referee import Referee
from synth.search.sector_state import Finding, SectorState
from synth.search.sequences.cuts import CutEngine, fits_the_cut

_BESIDE_ITS_OWN_CUT = 0.25  # times the usual share


def _easier_problems(sector: Sector) -> list[tuple[Changes, Sector]]:
    """Those that the cut takes. Of two error types that mirror each other, one will do."""
    code, types = sector.problem.code, list[Changes]([{}])
    if len(sector.letters) > 1 and code.css:
        x_checks, z_checks = ({row.support for row in code.pure_stabilizers(p)} for p in "XZ")
        is_mirror = x_checks == z_checks and not sector.logicals and not code.gauge
        rows = {"rows": "any"} if sector.problem.rows == "generators" else {}
        types += [{"errors": errors, **rows} for errors in ("x" if is_mirror else "xz")]
    values: list[Changes] = [{}, {FIXED_VALUES: True}] if sector.logicals else [{}]
    found: list[tuple[Changes, Sector]] = []
    for one_type, known in product(types, values):
        if not (one_type or (known and not fits_the_cut(sector))):
            continue
        with suppress(RejectedError):
            easier = easier_sector(sector, changes := {**one_type, **known})
            if fits_the_cut(easier) and not any(one_type.items() <= c.items() for c, _ in found):
                found.append((changes, easier))
    return found


class EasierCuts(Engine):
    """Works on the least length that is still open, until the easier problems all have that."""

    delay = 0.1

    @staticmethod
    def applies(referee: Referee, role: Role) -> bool:
        sector = referee.sector
        if not role.proves or not role.runs("auto") or role.means.plain:
            return False
        # At one fault, the arguments and the solvers do better on the problem itself.
        return sector.most_faults > 1 and (len(sector.letters) > 1 or bool(sector.logicals))

    def _prepare(self) -> None:
        self._cuts: list[tuple[Changes, CutEngine]] | None = None
        self._enough: dict[CutEngine, int] = {}  # a length at which its problem has a sequence
        if fits_the_cut(self._referee.sector):
            self._share *= _BESIDE_ITS_OWN_CUT

    def _shares(self, state: SectorState) -> list[tuple[float, Changes, CutEngine]]:
        if state.short_enough or state.lowering_cost:
            return []
        length = state.target_length
        return [
            (cut.share(SectorState(length)), changes, cut)
            for changes, cut in self._cuts or ()
            if length < self._enough.get(cut, length + 1)
        ]

    def share(self, state: SectorState) -> float:
        if self._cuts is None:
            return self._share
        return max((share for share, _, _ in self._shares(state)), default=0.0)

    def advance(self, state: SectorState) -> list[Finding]:
        sector = self._referee.sector
        if self._cuts is None:
            self._cuts = [
                (changes, CutEngine(Referee(easier), self._seed, self._role, self._share))
                for changes, easier in _easier_problems(sector)
            ]
            return []
        ready = [each for each in self._shares(state) if each[0]]
        _, changes, cut = min(ready, key=lambda each: each[2].spent / each[0])
        before, findings = cut.spent, cut.advance(SectorState(state.target_length))
        self.spent += cut.spent - before
        bounds = [finding for finding in findings if isinstance(finding, Evidence)]
        if findings and not bounds:
            self._enough[cut] = state.target_length
        return [carried(evidence, sector, changes) for evidence in bounds]
