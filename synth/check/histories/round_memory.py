"""Makes a memory of a round, and works out its detectors. docs/circuit-distance.md says why a
window of a few rounds decides every length.
"""

from collections.abc import Iterable, Sequence

from synth.algebra import gf2
from synth.algebra.pauli import Pauli, brief
from synth.check.histories import hooks
from synth.check.histories import steps as st
from synth.check.histories.circuit import CircuitHistory
from synth.check.histories.parities import latest_parities, random_outcomes
from synth.check.histories.steps import Step
from synth.check.lightest.effects import with_sparser_detectors
from synth.circuits.data_qubits import Qubits
from synth.circuits.layers import RESETS
from synth.codes.code import typed_logicals
from synth.errors import InputError
from synth.model.problem import Problem

_MOST_ROUNDS_TO_READ = 4


class RoundMemory:
    """It runs between two noiseless readings of the stabilizers and the logical operators."""

    def __init__(self, problem: Problem, steps: list[Step], data: Qubits) -> None:
        self._problem, self.steps, self.data = problem, steps, data
        used = {qubit for step in steps for own in step.qubits for qubit in own}.union(data)
        self._readouts = sum(step.readouts for step in steps)
        self._carried = _carried_states(steps, frozenset(data))
        pairs = typed_logicals(problem.code)
        references = range(max(used) + 1, max(used) + 1 + len(pairs))
        self._qubits = [str(qubit) for qubit in (*sorted(used), *references)]
        self._logicals = [
            (operator, letter, f"{self._product(operator)}*{letter}{reference}")
            for pair, reference in zip(pairs, references, strict=True)
            for operator, letter in zip(pair, "XZ", strict=True)
        ]
        self._stabilizers = [each for each in problem.code.stabilizers if each.support]
        if problem.errors != "all" and self._unread(_MOST_ROUNDS_TO_READ):
            self._stabilizers = list(problem.code.pure_stabilizers(problem.row_letters[0]))
        self._require_code_kept()
        # So many rounds with no fault tell every stabilizer, whatever came before.
        self._gap = 1
        while unread := self._unread(self._gap):
            if self._gap == _MOST_ROUNDS_TO_READ:
                raise InputError(f"the round never tells the value of {unread[0]}")
            self._gap += 1
        self.assumptions = []
        if self._carried:
            self.assumptions.append("an ancilla with no reset starts as the round leaves it")

    def _product(self, operator: Pauli) -> str:
        letters = zip(self.data, operator.letters, strict=True)
        return hooks.pauli_text({qubit: letter for qubit, letter in letters if letter != "I"})

    def _reading(self) -> Step:
        carried = [f"{letter}{qubit}" for qubit, letter in self._carried.items()]
        logicals = [product for _, _, product in self._logicals]
        return Step("MPP", [*map(self._product, self._stabilizers), *carried, *logicals])

    def _outcomes(self, rounds: int) -> list[int]:
        mixed = [Step(name, self._qubits, "0.5") for name in ("X_ERROR", "Z_ERROR")]
        steps = [*mixed, self._reading(), *self.steps * rounds, self._reading()]
        return random_outcomes(steps)

    def _names(self) -> list[str]:
        """Of what a reading measures."""
        return [
            *(f"the stabilizer {brief(each)}" for each in self._stabilizers),
            *(f"ancilla {qubit} (which has no reset)" for qubit in self._carried),
            *(f"the logical operator {brief(each)}" for each, _, _ in self._logicals),
        ]

    def _unread(self, rounds: int) -> list[str]:
        """The stabilizers and ancillas whose values do not follow from these rounds alone."""
        names, outcomes = self._names(), self._outcomes(rounds)
        known = gf2.Span(outcomes[len(names) : -len(names)])
        last = zip(names[: -len(self._logicals)], outcomes[-len(names) :], strict=False)
        return [name for name, outcome in last if outcome not in known]

    def _require_code_kept(self) -> None:
        """Up to a Pauli that follows from the readouts."""
        names, outcomes = self._names(), self._outcomes(1)
        known = gf2.Span(outcomes[: -len(names)])
        for name, outcome in zip(names, outcomes[-len(names) :], strict=True):
            if outcome not in known:
                raise InputError(f"the round disturbs the code: it does not keep {name} as it was")

    def history(self, faults: int) -> CircuitHistory:
        """In a lightest set, each fault comes at most `gap` rounds after the one before."""
        noisy = [each for step in self.steps for each in st.with_faults_everywhere(step)]
        rounds = 1 + (faults - 1) * self._gap
        st.require_few_targets(rounds * sum(len(step.groups) for step in noisy))
        parities = self._parities(rounds + self._gap)
        detectors, logicals = parities[: -len(self._logicals)], parities[-len(self._logicals) :]
        if self._longest_span(detectors, rounds + self._gap) > self._gap:
            # A round can keep the value of a gauge operator for longer than that of a stabilizer.
            if self._gap == _MOST_ROUNDS_TO_READ:
                raise InputError(f"a detector of this round spans over {self._gap + 1} rounds")
            self._gap += 1
            return self.history(faults)

        def records(mask: int) -> list[str]:
            return [f"rec[{readout - len(parities)}]" for readout in gf2.ones(mask)]

        steps = [self._reading(), st.errors_on([*self.data, *self._carried])]
        starts = [len(steps) + number * len(noisy) for number in range(rounds)]
        steps += [*noisy * rounds, *self.steps * self._gap, self._reading()]
        steps += (Step("DETECTOR", records(mask)) for mask in detectors if mask)
        for number, (_, letter, _) in enumerate(self._logicals):
            if letter.lower() != self._problem.errors:
                steps.append(Step("OBSERVABLE_INCLUDE", records(logicals[number]), str(number)))
        history = CircuitHistory(steps, frozenset(self.data), starts)
        if any(mask.bit_count() > 2 for mask in detectors):
            history.effects = with_sparser_detectors(history.effects)
        history.covered = faults
        return history

    def _parities(self, rounds: int) -> list[int]:
        reach = self._gap * self._readouts + len(self._names())
        return list(latest_parities(self._outcomes(rounds), reach))

    def _longest_span(self, detectors: Sequence[int], rounds: int) -> int:
        """In rounds, of which each noiseless reading is one."""
        width = len(self._names())

        def round_of(readout: int) -> int:
            return min(max((readout - width) // max(self._readouts, 1), -1), rounds)

        ends = ((next(gf2.ones(mask)), last) for last, mask in enumerate(detectors) if mask)
        return max((round_of(last) - round_of(first) for first, last in ends), default=0)


def _carried_states(steps: Iterable[Step], data: frozenset[int]) -> dict[int, str]:
    """The ancillas that are used before any reset, with the Pauli that the round leaves fixed."""
    first, states = dict[int, str](), dict[int, str]()
    for step in filter(st.acts, steps):
        kind = st.gate(step.name)
        for qubit in (qubit for own in step.qubits for qubit in own if qubit not in data):
            first.setdefault(qubit, step.name)
            if kind.is_single_qubit_gate and not kind.is_unitary:
                states[qubit] = st.basis_of(step.name)
            elif qubit in states and kind.is_single_qubit_gate:
                hooks.apply(step.name, [qubit], states)
            elif qubit in states:
                states[qubit] = "Z"
    return {qubit: state for qubit, state in states.items() if first[qubit] not in RESETS}
