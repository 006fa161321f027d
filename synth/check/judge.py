"""The conditions of fault tolerance, applied to the fault sets that share an outcome string."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import islice
from math import comb
from typing import Literal

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.check import size
from synth.check.budget import Stage, allowed_sets, count_sets, stages
from synth.check.circuit import Circuit
from synth.check.concatenation import AnyInput
from synth.check.faults import FaultList
from synth.check.weights import Demand, Weights
from synth.model.counterexample import Counterexample, Reason
from synth.model.sector import Sector
from synth.model.watch import watched

Members = list[tuple[int, ...]]  # fault sets, as indices into the fault list

# Below this many fault sets, plain Python is done before numba has loaded.
_WORTH_COMPILING = 300_000
# Below this many, the sieve is done before the clusters are laid out.
_WORTH_CLUSTERS = 3_000_000

Method = Literal["plain", "sieve", "clusters"]


class Judge:
    """Judges sequences for one sector. What does not depend on the rows is computed once."""

    def __init__(
        self,
        sector: Sector,
        compile_from: int = _WORTH_COMPILING,
        clusters_from: int | None = _WORTH_CLUSTERS,
    ) -> None:
        """Stored proofs need the failures in the order that `clusters_from=None` gives."""
        size.require_fit(sector, sector.n * len(sector.letters), clusters=clusters_from is not None)
        self.sector = sector
        self.weights = Weights(sector)
        self._compile_from, self._clusters_from = compile_from, clusters_from

    def counterexamples(
        self, rows: Sequence[Pauli], limit: int = 1, circuit: Circuit | None = None
    ) -> list[Counterexample]:
        """Up to `limit` failures, with as few faults as fail at all. None means a pass."""
        faults = FaultList(self.sector, self.weights, rows, circuit)
        if hidden := faults.pattern_span.relations:
            nothing = faults.demand(())
            cases = (faults.case(nothing, 0), faults.case(nothing, hidden[0]))
            return [Counterexample("logical", "0" * len(faults.rows), cases)]
        for stage in stages(self.sector):
            method = self._method(faults, stage, bool(circuit))
            size.require_fit(self.sector, len(faults.effects), stage, clusters=method == "clusters")
            table = Table(faults, self.weights, stage)
            if found := list(islice(table.failures(method), limit)):
                return found
        return []

    def _method(self, faults: FaultList, stage: Stage, in_circuit: bool) -> Method:
        sets = count_sets(len(faults.effects), stage.largest)
        if sets < self._compile_from or stage.largest < 2 or faults.spreads:
            return "plain"
        narrow, least = size.compiles(self.sector, stage), self._clusters_from
        if least is not None and not in_circuit and size.suits_clusters(self.sector, stage):
            return "sieve" if narrow and sets < least else "clusters"
        return "sieve" if narrow else "plain"

    def table(self, rows: Sequence[Pauli], circuit: Circuit | None = None) -> "Table":
        faults = FaultList(self.sector, self.weights, rows, circuit)
        last = stages(self.sector)[-1]
        # Detection alone asks nothing more of the table.
        if last.even and not self.sector.problem.strict:
            last = Stage(last.size, False, last.allowance)
        return Table(faults, self.weights, last)


class Table:
    """The fault sets of one stage, grouped by key: their outcomes up to the logical value."""

    def __init__(self, faults: FaultList, weights: Weights, stage: Stage) -> None:
        self.faults, self.weights, self.stage = faults, weights, stage
        self._problem = faults.sector.problem
        self._keys = [effect.key for effect in faults.effects]
        self.costs = [stage.allowance.cost(e.block, e.row is not None) for e in faults.effects]

    def _sets(self, *sizes: int) -> Iterator[tuple[int, tuple[int, ...]]]:
        for count in sizes:
            sets = allowed_sets(self._keys, self.costs, self.stage.allowance, count)
            yield from watched(sets, self.stage.title, comb(len(self._keys), count))

    @cached_property
    def any_input(self) -> AnyInput | None:
        if not self._problem.concatenation:
            return None
        return AnyInput(self.faults, self.weights, self._sets(*range(self.stage.size + 1)))

    def groups(self) -> dict[int, Members]:
        """Each group lists its smaller sets first."""
        groups: dict[int, Members] = {}
        for key, members in self._sets(*range(self.stage.size + 1)):
            groups.setdefault(key, []).append(members)
        if self.stage.even:
            for key, members in self._sets(self.stage.largest):
                if key in groups:
                    groups[key].append(members)
        return groups

    def _suspects(self) -> Iterator[tuple[int, Members]]:
        from synth.check.sieve import suspect_groups  # loads numba

        for suspects in suspect_groups(self.faults, self.weights, self.stage, self.costs):
            exact: dict[int, Members] = {}  # the sieve groups by a hash of the key
            for members in sorted(suspects, key=len):
                key = gf2.combine(self._keys, sum(1 << index for index in members))
                exact.setdefault(key, []).append(members)
            yield from (
                (k, group) for k, group in exact.items() if len(group[0]) <= self.stage.size
            )

    def _clustered(self) -> Iterator[tuple[int, Members]]:
        from synth.check.clusters import suspect_groups  # loads numba

        for group in suspect_groups(self.faults, self.weights, self.stage):
            yield gf2.combine(self._keys, sum(1 << i for i in group[0])), sorted(group, key=len)

    def failures(self, method: Method) -> Iterator[Counterexample]:
        if self.any_input and (unseen := self.any_input.unseen()):
            yield self._counterexample("correction", [self.faults.demand(()), unseen])
            return
        listings = {"sieve": self._suspects, "clusters": self._clustered}
        failed = set()
        for key, group in listings[method]() if method in listings else self.groups().items():
            open_ = (len(group) > 1 or self.any_input) and key not in failed
            if open_ and (failure := self._failure(key, group)):
                failed.add(key)
                yield failure
        for key in self.any_input.cosets if self.any_input else ():
            if failure := self._uncorrectable(key, []):
                yield failure

    def demands(self, key: int, group: Members) -> list[Demand]:
        """What the one correction for this key has to do."""
        served = self.stage.largest if self._problem.strict else self.stage.size
        demands = self._tightest([members for members in group if len(members) <= served])
        return demands + (self.any_input.demands(key) if self.any_input else [])

    def _tightest(self, group: Members) -> list[Demand]:
        by_class: dict[int, Demand] = {}
        for demand in map(self.faults.demand, group):
            if demand.radius < by_class.setdefault(demand.signature, demand).radius:
                by_class[demand.signature] = demand
        return list(by_class.values())

    def _failure(self, key: int, group: Members) -> Counterexample | None:
        if self.faults.patterns:
            value = self.faults.value(group[0])
            for members in group:
                if self.faults.value(members) != value:
                    pair = [self.faults.demand(group[0]), self.faults.demand(members)]
                    return self._counterexample("logical", pair)
        if not self._problem.correction:
            return None
        inputs = self.faults.inputs
        only_internal = not any(members and members[0] < inputs for members in group)
        if only_internal and not self.any_input and not self.faults.spreads:
            return None  # doing nothing serves internal faults
        if self.stage.even:
            corrected = self._tightest([m for m in group if len(m) <= self.stage.size])
            for detected in self._tightest([m for m in group if len(m) > self.stage.size]):
                for demand in corrected:
                    if not self.weights.agree(demand, detected):
                        return self._counterexample("detection", [demand, detected])
        return self._uncorrectable(key, group)

    def _uncorrectable(self, key: int, group: Members) -> Counterexample | None:
        demands = self.demands(key, group)
        if len(demands) < 2 or self.weights.correction(demands) is not None:
            return None
        core = self.weights.core(demands)
        sizes = [len(demand.faults) for demand in core if not demand.loose]
        if sizes and min(sizes) > self.stage.size:
            # Sets of t+1 faults need a correction only where fewer faults give their outcomes too.
            core.insert(0, self.faults.demand(group[0]))
        return self._counterexample("correction", core)

    def _counterexample(self, reason: Reason, demands: list[Demand]) -> Counterexample:
        shown = self.faults.outcomes(demands[0])
        cases = tuple(
            self.faults.case(d, self.faults.pattern_span.divide(shown ^ self.faults.outcomes(d))[1])
            for d in demands
        )
        return Counterexample(reason, gf2.bit_string(shown, len(self.faults.rows)), cases)
