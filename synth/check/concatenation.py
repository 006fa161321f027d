"""What an arbitrary input adds to the demands on each outcome string."""

from collections.abc import Iterable, Iterator

from synth.algebra import gf2
from synth.check.faults import FaultList
from synth.check.weights import Demand, Weights


class AnyInput:
    """Inputs reach a subspace of the keys, so internal faults matter only coset by coset."""

    def __init__(
        self, faults: FaultList, weights: Weights, sets: Iterable[tuple[int, tuple[int, ...]]]
    ) -> None:
        keys = [faults.pattern_span.reduce(column) for column in faults.columns]
        self._inputs = gf2.Span(keys)
        self._basis = gf2.independent(keys)
        self._signatures = weights.signatures
        self._vectors = [error.vector for error in weights.errors]
        self._syndrome_mask = (1 << len(faults.sector.stabilizers)) - 1
        self._by_coset: dict[int, dict[int, Demand]] = {}
        for key, members in sets:
            demand = faults.demand(members)
            if demand.radius == len(members):
                coset, mix = self._inputs.divide(key)
                demand = self._shifted(demand, mix)
                syndrome = demand.signature & self._syndrome_mask
                self._by_coset.setdefault(coset, {}).setdefault(syndrome, demand)

    def _shifted(self, demand: Demand, mix: int) -> Demand:
        arriving = gf2.combine(self._vectors, mix)
        return demand._replace(
            loose=True,
            signature=demand.signature ^ gf2.combine(self._signatures, mix),
            vector=demand.vector ^ arriving,
            any_input=demand.any_input ^ arriving,
        )

    def unseen(self) -> Demand | None:
        """An input outside the code space that looks like a clean state."""
        nothing = Demand(0, False, 0, 0, ())
        hidden = (self._shifted(nothing, mix) for mix in self._inputs.relations)
        return next((d for d in hidden if d.signature & self._syndrome_mask), None)

    @property
    def cosets(self) -> list[int]:
        return list(self._by_coset)

    def keys(self) -> Iterator[int]:
        for coset in self._by_coset:
            for mix in range(1 << len(self._basis)):
                yield coset ^ gf2.combine(self._basis, mix)

    def demands(self, key: int) -> list[Demand]:
        coset, mix = self._inputs.divide(key)
        return [self._shifted(demand, mix) for demand in self._by_coset.get(coset, {}).values()]
