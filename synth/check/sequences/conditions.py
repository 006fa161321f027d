"""The conditions of fault tolerance, applied to the fault sets that share an outcome string."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from math import comb

from synth.algebra import gf2
from synth.check.budget import Stage, allowed_sets
from synth.check.error_weights import Demand, ErrorWeights
from synth.check.sequences.concatenation import ArbitraryInputs, ConcatenationDemands
from synth.check.sequences.faults import FaultList
from synth.model.check_progress import with_progress
from synth.model.counterexample import Counterexample, Reason

IndexSets = list[tuple[int, ...]]  # fault sets, as indices into the fault list


class FaultTable:
    """The fault sets of one stage, grouped by key: their outcomes up to the logical value."""

    def __init__(self, faults: FaultList, weights: ErrorWeights, stage: Stage) -> None:
        self.faults, self.weights, self.stage = faults, weights, stage
        self._problem = faults.sector.problem
        self.keys = [effect.key for effect in faults.effects]
        self.costs = [stage.budget.cost(e.block, e.row is not None) for e in faults.effects]
        self.concatenates = stage.concatenates(self._problem)
        self.served = stage.largest if self._problem.strict else stage.size

    def _sets(self, *sizes: int) -> Iterator[tuple[int, tuple[int, ...]]]:
        for count in sizes:
            sets = allowed_sets(self.keys, self.costs, self.stage.budget, count)
            listed = with_progress(sets, self.stage.title, comb(len(self.keys), count))
            if discarding := self.faults.discarding:
                listed = (each for each in listed if not each[0] & discarding)
            yield from listed

    @cached_property
    def arbitrary_inputs(self) -> ArbitraryInputs:
        return ArbitraryInputs(self.faults, self.weights)

    @cached_property
    def concatenation(self) -> ConcatenationDemands | None:
        sets = self._sets(*range(self.stage.size + 1))
        return ConcatenationDemands(self.arbitrary_inputs, sets) if self.concatenates else None

    def groups(self) -> dict[int, IndexSets]:
        """The fault sets of each key, the smaller ones first."""
        groups: dict[int, IndexSets] = {}
        for key, members in self._sets(*range(self.stage.size + 1)):
            groups.setdefault(key, []).append(members)
        if self.stage.even:
            for key, members in self._sets(self.stage.largest):
                if key in groups:
                    groups[key].append(members)
        return groups

    def regrouped(self, sets: IndexSets) -> dict[int, IndexSets]:
        """The same for some sets, which a filter may have brought together by a hash."""
        groups: dict[int, IndexSets] = {}
        for members in sorted(sets, key=len):
            key = gf2.combine(self.keys, sum(1 << index for index in members))
            if key & self.faults.discarding:
                continue
            if key in groups or len(members) <= self.stage.size:
                groups.setdefault(key, []).append(members)
        return groups

    def failures(self, suspects: Iterable[IndexSets] | None = None) -> Iterator[Counterexample]:
        """The counterexamples among all groups, or among those that a filter could not clear."""
        if self.concatenates and (unseen := self.arbitrary_inputs.unseen()):
            yield self._counterexample("correction", [self.faults.demand(()), unseen])
            return
        failed = set()
        for groups, concatenation in self._batches(suspects):
            for key, group in groups.items():
                if key in failed or (len(group) == 1 and not concatenation):
                    continue
                if failure := self._failure(key, group, concatenation):
                    failed.add(key)
                    yield failure
            for key in concatenation.cosets if concatenation else ():
                if failure := self._uncorrectable(key, [], concatenation):
                    yield failure

    def _batches(
        self, suspects: Iterable[IndexSets] | None
    ) -> Iterator[tuple[dict[int, IndexSets], ConcatenationDemands | None]]:
        if suspects is None:
            yield self.groups(), self.concatenation
        for groups in map(self.regrouped, suspects or ()):
            concatenation = None
            if self.concatenates:  # the suspects are then whole cosets
                sets = [
                    (key, m) for key in groups for m in groups[key] if len(m) <= self.stage.size
                ]
                concatenation = ConcatenationDemands(
                    self.arbitrary_inputs, sorted(sets, key=lambda each: len(each[1]))
                )
            yield groups, concatenation

    def demands(
        self, key: int, group: IndexSets, concatenation: ConcatenationDemands | None
    ) -> list[Demand]:
        """What the one correction for this key has to do."""
        demands = self._tightest([members for members in group if len(members) <= self.served])
        return demands + (concatenation.demands(key) if concatenation else [])

    def decoding(self, key: int, group: IndexSets) -> tuple[int, int]:
        """For a sequence that passed: the correction, and the logical value that the key means."""
        demands = self.demands(key, group, self.concatenation)
        correction = self.weights.correction(demands) if self._problem.correction else 0
        if correction is None:
            raise AssertionError("a sequence that passed has a correction for every outcome")
        faults = self.faults
        value = faults.pattern_span.divide(faults.outcomes(demands[0]))[1] if faults.patterns else 0
        return correction, value

    def _tightest(self, group: IndexSets) -> list[Demand]:
        by_class: dict[int, Demand] = {}
        for demand in map(self.faults.demand, group):
            if demand.radius < by_class.setdefault(demand.signature, demand).radius:
                by_class[demand.signature] = demand
        return list(by_class.values())

    def _failure(
        self, key: int, group: IndexSets, concatenation: ConcatenationDemands | None
    ) -> Counterexample | None:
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
        if only_internal and not concatenation and not self.faults.spreads:
            return None  # doing nothing serves internal faults
        if self.stage.even:
            corrected = self._tightest([m for m in group if len(m) <= self.stage.size])
            for detected in self._tightest([m for m in group if len(m) > self.stage.size]):
                for demand in corrected:
                    if not self.weights.agree(demand, detected):
                        return self._counterexample("detection", [demand, detected])
        return self._uncorrectable(key, group, concatenation)

    def _uncorrectable(
        self, key: int, group: IndexSets, concatenation: ConcatenationDemands | None
    ) -> Counterexample | None:
        demands = self.demands(key, group, concatenation)
        if len(demands) < 2 or self.weights.correction(demands) is not None:
            return None
        minimal_clash = self.weights.minimal_clash(demands)
        sizes = [len(demand.faults) for demand in minimal_clash if not demand.syndrome_only]
        if sizes and min(sizes) > self.stage.size:
            # Sets of t+1 faults need a correction only where fewer faults give their outcomes too.
            minimal_clash.insert(0, self.faults.demand(group[0]))
        return self._counterexample("correction", minimal_clash)

    def _counterexample(self, reason: Reason, demands: list[Demand]) -> Counterexample:
        shown = self.faults.outcomes(demands[0])
        cases = tuple(
            self.faults.case(d, self.faults.pattern_span.divide(shown ^ self.faults.outcomes(d))[1])
            for d in demands
        )
        return Counterexample(reason, gf2.bit_string(shown, len(self.faults.rows)), cases)
