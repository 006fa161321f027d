"""Every single fault of a sequence, with the outcomes and the error that it causes."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, Protocol

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.check.error_weights import Demand, ErrorWeights
from synth.model.counterexample import Case, Fault, FaultKind
from synth.model.measurement_models import ModelFault
from synth.model.sector import Sector


class FaultModel(Protocol):
    """A way to measure a sequence, other than one ideal row after another."""

    @property
    def extra_bits(self) -> int:
        """The outcomes that follow those of the rows."""

    @property
    def discarding(self) -> int:
        """The outcomes that discard the shot. No input may flip one."""

    @property
    def spreads(self) -> bool:
        """Whether one fault can leave an error on several qubits."""

    @property
    def splits(self) -> bool:
        """Whether X and Z errors are judged apart under CSS weight."""

    def faults(self, sector: Sector, rows: Sequence[Pauli]) -> Iterator[ModelFault]:
        """Inputs first."""


class FaultEffect(NamedTuple):
    """A fault's outcomes are `key` plus the clean outcomes of the logical value `value`."""

    key: int
    value: int
    signature: int
    error: Pauli
    kind: FaultKind
    row: int | None
    block: int
    text: str = ""


class FaultList:
    """The faults that matter. Bit j of an outcome is row j.

    Of faults with the same effect one is kept, an input if there is one, since it demands the
    most. An internal fault that no row sees is left out: it adds as much allowance as weight.
    Under a block budget it stays, since the weight allowed on its block does not grow. So does
    one that may spread.
    """

    def __init__(
        self,
        sector: Sector,
        weights: ErrorWeights,
        rows: Sequence[Pauli],
        circuit: FaultModel | None = None,
        for_verdict: bool = False,
    ) -> None:
        """With a circuit, `rows` holds the other sector's rows too, and those read 0.

        A verdict on correcting one fault needs only those that look like an input.
        """
        problem = sector.problem
        one_fault = problem.distance == 3 and sector.block_count == 1
        like_inputs = for_verdict and one_fault and not (sector.logicals or problem.concatenation)
        if circuit:
            listed = self._circuit_faults(circuit, rows, weights)
            identity = Pauli(sector.n)
            own_rows = [row if sector.owns(row) else identity for row in rows]
            rows = own_rows + [identity] * circuit.extra_bits
        else:
            listed = self._every_fault(weights, like_inputs)
        self.sector, self.rows = sector, rows
        group = gf2.Span(generator.vector for generator in sector.basis)
        logical_parts = [group.divide(row.vector)[1] >> len(sector.stabilizers) for row in rows]
        # For each measured operator, the outcomes of a clean state in which it alone is -1.
        self.patterns = gf2.transpose(logical_parts, len(sector.logicals))
        self.pattern_span = gf2.Span(self.patterns)
        with_x = gf2.transpose([row.x for row in rows], sector.n)
        with_z = gf2.transpose([row.z for row in rows], sector.n)
        self._touching = [x | z for x, z in zip(with_x, with_z, strict=True)]
        self.columns = [gf2.combine(with_z, e.x) ^ gf2.combine(with_x, e.z) for e in weights.errors]
        # The shortcuts that take an internal fault to weigh at most one do not hold if it spreads.
        self.spreads = bool(circuit and circuit.spreads)
        self.discarding = circuit.discarding if circuit else 0
        distinct: dict[tuple[int, int, int, int], FaultEffect] = {}
        for effect in listed:
            unseen_counts = effect.row is None or sector.block_count > 1 or self.spreads
            if effect.key or effect.value or (unseen_counts and effect.signature):
                name = (effect.key, effect.value, effect.signature, effect.block)
                distinct.setdefault(name, effect)
        self.effects = list(distinct.values())
        self.inputs = sum(effect.row is None for effect in self.effects)  # these come first

    def _circuit_faults(
        self, circuit: FaultModel, rows: Sequence[Pauli], weights: ErrorWeights
    ) -> Iterator[FaultEffect]:
        for outcomes, error, row, text in circuit.faults(self.sector, rows):
            signature = weights.signature_of(error)
            kind: FaultKind = "input" if row is None else "circuit"
            yield FaultEffect(
                *self.pattern_span.divide(outcomes), signature, error, kind, row, 0, text
            )

    def _every_fault(self, weights: ErrorWeights, like_inputs: bool) -> Iterator[FaultEffect]:
        split, block_of = self.pattern_span.divide, self.sector.block_of
        qubits = [error.support.bit_length() - 1 for error in weights.errors]
        errors = list(zip(weights.errors, weights.signatures, self.columns, qubits, strict=True))
        for error, signature, column, qubit in errors:
            yield FaultEffect(*split(column), signature, error, "input", None, block_of[qubit])
        for j, row in enumerate(self.rows):
            touched = {block_of[qubit] for qubit in gf2.ones(row.support)}
            for block in sorted(touched) if self.sector.block_count > 1 else [0]:
                yield FaultEffect(*split(1 << j), 0, Pauli(row.n), "flip", j, block)
        wanted = set(self.columns) if like_inputs else None
        for error, signature, column, qubit in errors:
            block = block_of[qubit]
            for j in gf2.ones(self._touching[qubit]):
                later = gf2.bits_from(column, j + 1)
                if wanted is None or later in wanted:
                    yield FaultEffect(*split(later), signature, error, "after", j, block)
                # Where the row anticommutes with the error, the flip only makes it look earlier.
                flipped = later | (1 << j)
                if not gf2.bit(column, j) and (wanted is None or flipped in wanted):
                    yield FaultEffect(*split(flipped), signature, error, "flip-and-error", j, block)

    def value(self, faults: Sequence[int]) -> int:
        total = 0
        for index in faults:
            total ^= self.effects[index].value
        return total

    def demand(self, faults: tuple[int, ...]) -> Demand:
        internal = signature = vector = 0
        for index in faults:
            effect = self.effects[index]
            internal += effect.row is not None
            signature ^= effect.signature
            vector ^= effect.error.vector
        return Demand(internal, False, signature, vector, faults)

    def outcomes(self, demand: Demand) -> int:
        """What the demand's faults show on logical value zero."""
        total = gf2.combine(self.patterns, self.value(demand.faults))
        for index in demand.faults:
            total ^= self.effects[index].key
        arriving = Pauli.from_vector(self.sector.n, demand.input_vector)
        return total ^ gf2.pack(row.anticommutes(arriving) for row in self.rows)

    def case(self, demand: Demand, value: int) -> Case:
        n = self.sector.n
        effects = (self.effects[index] for index in demand.faults)
        faults = [Fault(e.kind, e.row, e.error, e.block, e.text) for e in effects]
        faults.sort(key=lambda fault: -1 if fault.row is None else fault.row)
        if demand.syndrome_only:
            faults.insert(0, Fault("any-input", None, Pauli.from_vector(n, demand.input_vector)))
        logical = gf2.bit_string(value, len(self.patterns))
        return Case(tuple(faults), logical, Pauli.from_vector(n, demand.vector))
