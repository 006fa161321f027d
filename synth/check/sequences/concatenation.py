"""What an arbitrary input adds to the demands on each outcome string."""

from collections.abc import Iterable, Iterator

from synth.algebra import gf2
from synth.check.error_weights import Demand, ErrorWeights
from synth.check.sequences.faults import FaultList


class ArbitraryInputs:
    """Inputs reach a subspace of the keys, so internal faults matter only coset by coset."""

    def __init__(self, faults: FaultList, weights: ErrorWeights) -> None:
        keys = [faults.pattern_span.reduce(column) for column in faults.columns]
        self.faults, self.syndrome_mask = faults, weights.syndrome_mask
        self.keys, self.basis = gf2.Span(keys), gf2.independent(keys)
        self._signatures = weights.signatures
        self._vectors = [error.vector for error in weights.errors]

    def coset_and_class(self, key: int) -> tuple[int, int]:
        """The class is that of an input which takes the key to its coset's own. Both are linear."""
        coset, mix = self.keys.divide(key)
        return coset, gf2.combine(self._signatures, mix)

    def shifted(self, demand: Demand, mix: int) -> Demand:
        arriving = gf2.combine(self._vectors, mix)
        return demand._replace(
            syndrome_only=True,
            signature=demand.signature ^ gf2.combine(self._signatures, mix),
            vector=demand.vector ^ arriving,
            input_vector=demand.input_vector ^ arriving,
        )

    def unseen(self) -> Demand | None:
        """An input outside the code space that looks like a clean state."""
        nothing = Demand(0, False, 0, 0, ())
        hidden = (self.shifted(nothing, mix) for mix in self.keys.relations)
        return next((d for d in hidden if d.signature & self.syndrome_mask), None)


class ConcatenationDemands:
    """The demands of the internal faults among some sets, which come smaller ones first."""

    def __init__(
        self, arriving: ArbitraryInputs, sets: Iterable[tuple[int, tuple[int, ...]]]
    ) -> None:
        self._arriving = arriving
        self._by_coset: dict[int, dict[int, Demand]] = {}
        for key, members in sets:
            demand = arriving.faults.demand(members)
            if demand.radius == len(members):
                coset, mix = arriving.keys.divide(key)
                demand = arriving.shifted(demand, mix)
                syndrome = demand.signature & arriving.syndrome_mask
                self._by_coset.setdefault(coset, {}).setdefault(syndrome, demand)

    @property
    def cosets(self) -> list[int]:
        return list(self._by_coset)

    def keys(self) -> Iterator[int]:
        for coset in self._by_coset:
            for mix in range(1 << len(self._arriving.basis)):
                yield coset ^ gf2.combine(self._arriving.basis, mix)

    def demands(self, key: int) -> list[Demand]:
        coset, mix = self._arriving.keys.divide(key)
        return [self._arriving.shifted(d, mix) for d in self._by_coset.get(coset, {}).values()]
