"""Takes a sequence through ever larger sets of faults, each by the method that suits it."""

from collections.abc import Iterator, Sequence
from itertools import islice

from synth.algebra.pauli import Pauli
from synth.check.budget import Stage, count_sets, stages
from synth.check.error_weights import ErrorWeights
from synth.check.sequences import size
from synth.check.sequences.conditions import FaultTable, IndexSets
from synth.check.sequences.faults import FaultList, FaultModel
from synth.check.sequences.size import Method
from synth.model.counterexample import Counterexample
from synth.model.sector import Sector

# Below this many fault sets, plain Python is done before numba has loaded.
WORTH_COMPILING = 300_000
WORTH_COMPILING_FOR_MANY = 20_000  # for a caller that asks many times
# Below this many, the sieve is done before the clusters are laid out.
_WORTH_CLUSTERS = 3_000_000


class SectorChecker:
    """Judges sequences for one sector. What does not depend on the rows is computed once."""

    def __init__(
        self,
        sector: Sector,
        compile_from: float = WORTH_COMPILING,
        clusters_from: float = _WORTH_CLUSTERS,
        *,
        for_proof: bool = False,
    ) -> None:
        """With `for_proof` the failures come in the order that stored proofs rest on."""
        method = size.best_method(sector, stages(sector)[-1], for_proof) if for_proof else None
        size.require_fit(sector, sector.n * len(sector.letters), method=method)
        self.sector, self.weights, self._for_proof = sector, ErrorWeights(sector), for_proof
        self._compile_from, self._clusters_from = compile_from, clusters_from

    def counterexamples(
        self, rows: Sequence[Pauli], limit: int = 1, circuit: FaultModel | None = None
    ) -> list[Counterexample]:
        """Up to `limit` failures, with as few faults as fail at all. A pass gives an empty list."""
        faults = FaultList(self.sector, self.weights, rows, circuit, for_verdict=True)
        if hidden := faults.pattern_span.relations:
            nothing = faults.demand(())
            cases = (faults.case(nothing, 0), faults.case(nothing, hidden[0]))
            return [Counterexample("logical", "0" * len(faults.rows), cases)]
        for stage in self._stages():
            method = self._method(faults, stage, bool(circuit))
            size.require_fit(self.sector, len(faults.effects), stage, method=method)
            table = FaultTable(faults, self.weights, stage)
            suspects = None if method == "plain" else _suspects(table, method)
            if found := list(islice(table.failures(suspects), limit)):
                return found
        return []

    def _stages(self) -> list[Stage]:
        every = stages(self.sector)
        problem = self.sector.problem
        if problem.concatenation and not any(stage.concatenates(problem) for stage in every):
            # At distance 2 the only stage detects, so one more must look at arbitrary inputs.
            # It comes last, since stored proofs rest on the order of the failures.
            every.append(Stage(0, False, every[-1].budget))
        return every

    def require_checkable(self, rows: Sequence[Pauli]) -> None:
        """Refuse now what the last stage would refuse for its time, if the rows got that far."""
        table = FaultTable(
            FaultList(self.sector, self.weights, rows), self.weights, stages(self.sector)[-1]
        )
        method = self._method(table.faults, table.stage, False)
        size.require_fit(self.sector, len(table.keys), table.stage, method=method)
        if method == "clusters":
            from synth.check.sequences.clusters import estimated_steps  # loads numba

            size.require_few_steps(estimated_steps(table), table.stage)

    def _method(self, faults: FaultList, stage: Stage, in_circuit: bool) -> Method:
        sets = count_sets(len(faults.effects), stage.largest)
        if sets < self._compile_from:
            return "plain"
        best = size.best_method(self.sector, stage, self._for_proof)
        if best == "clusters" and (in_circuit or sets < self._clusters_from):
            return "sieve"
        return best

    def table(self, rows: Sequence[Pauli], circuit: FaultModel | None = None) -> FaultTable:
        """The fault sets that the decoder of a sequence has to serve."""
        faults = FaultList(self.sector, self.weights, rows, circuit)
        last = stages(self.sector)[-1]
        # Detection alone asks nothing more of the table.
        if last.even and not self.sector.problem.strict:
            last = Stage(last.size, False, last.budget)
        return FaultTable(faults, self.weights, last)


def _suspects(table: FaultTable, method: Method) -> Iterator[IndexSets]:
    from synth.check.sequences import clusters, sieve  # loads numba

    if method == "clusters":
        yield from clusters.suspect_groups(table)
    else:
        yield from sieve.Sieve(table).suspect_groups()
