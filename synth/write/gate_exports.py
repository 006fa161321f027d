"""A procedure at gate level in another form."""

from collections.abc import Iterable, Iterator, Sequence

from synth.check.program import ProgramVerdict
from synth.circuits import headers
from synth.circuits.writer import Noise
from synth.errors import InputError, warn
from synth.gadgets.stim_lines import READOUTS, RESETS, Operation
from synth.limits import MAX_BYTES
from synth.model.program import quiet_branch
from synth.write.forms import Target
from synth.write.programs import program_text
from synth.write.reports import table_json
from synth.write.words import costs_text

_MOST_CYCLES_OF_GATES = 2_000_000
_QASM_GATES = {"I": "id", "S_DAG": "sdg"} | {
    name: name.lower() for name in ("X", "Y", "Z", "H", "S", "CX", "CY", "CZ")
}
_TO_Z_BASIS = {"Z": (), "X": ("h",), "Y": ("sdg", "h")}
_FROM_Z_BASIS = {"Z": (), "X": ("h",), "Y": ("h", "s")}


def gate_export(verdict: ProgramVerdict, to: Target, noise: Noise, cycles: int) -> Iterable[str]:
    """The pieces of the text. A program that branches has no one circuit, and no one table."""
    if to == "program":
        text = program_text(verdict.with_table())
        if len(text) > MAX_BYTES:
            warn("the program is too large for synth to read back. --to text gives its circuit")
        return [text, "\n"]
    if verdict.program.branches:
        if to != "text":
            raise InputError("a program that branches exports only to program and to text")
        circuits = (verdict.program.circuits[each] for each in quiet_branch(verdict.program))
        title = "# Only the quiet branch. --to program has the whole procedure.\n"
        return [title, "\nTICK\n".join(circuits), "\n"]
    if to == "text":
        return [verdict.first_gadget.text.rstrip(), "\n"]
    if to == "decoder":
        return table_json(verdict, verdict.decoder())
    if to == "qasm":
        return [f"{line}\n" for line in _qasm_lines(verdict)]
    if to not in ("stim", "experiment"):
        raise InputError(f"a circuit of gates does not export to {to}: try stim, qasm or program")
    return _stim(verdict, to, noise, cycles)


def _notes(verdict: ProgramVerdict) -> list[str]:
    problem = verdict.problem
    errors = "" if problem.errors == "all" else f", for {problem.errors.upper()} errors alone"
    return [
        f"One cycle has {costs_text(verdict.costs, False)}.",
        f"With its decoder table, it has distance {problem.distance}{errors}.",
    ]


def _stim(verdict: ProgramVerdict, to: Target, noise: Noise, cycles: int) -> list[str]:
    from synth.circuits.gate_circuits import gate_circuit, gate_experiment

    problem, gadget = verdict.problem, verdict.first_gadget
    if to == "experiment" and problem.errors != "all":
        raise InputError("an experiment has all errors, and this circuit corrects one type")
    if cycles * len(gadget.operations) > _MOST_CYCLES_OF_GATES:
        raise InputError(
            f"{cycles:,} cycles are too many: the limit is {_MOST_CYCLES_OF_GATES:,} gates"
        )
    if to == "experiment":
        header = headers.experiment_header(problem, len(gadget.rows), False, cycles)
        body = gate_experiment(problem, gadget, noise, cycles)
    else:
        header = headers.cycle_header(problem, len(gadget.rows), False)
        # The circuit has noise of every type, whichever it corrects.
        header = [line for line in header if line not in headers.error_type_lines(problem)]
        body = gate_circuit(problem, gadget, noise)
    return [*(f"# {line}\n" for line in header + _notes(verdict)), body]


def _qasm_lines(verdict: ProgramVerdict) -> Iterator[str]:
    """Each readout has a register of its own, and the comments say which of them make each bit."""
    gadget, n = verdict.first_gadget, verdict.problem.code.n
    ancillas = sorted(qubit for qubit in gadget.qubits if qubit >= n)
    names = {q: f"data[{q}]" for q in range(n)} | {
        q: f"ancilla[{i}]" for i, q in enumerate(ancillas)
    }
    body, bits, inverted = [], list[str](), list[bool]()
    for place, step in enumerate(gadget.operations):
        if step.name == "DETECTOR":
            own = [len(inverted) - back for back in step.targets]
            terms = [f"(m{r} xor 1)" if inverted[r] else f"m{r}" for r in own]
            bits.append(f"// Bit {len(bits)} of the decoder table is {' xor '.join(terms) or '0'}.")
            continue
        targets = ", ".join(names[qubit] for qubit in step.targets)
        if step.name in RESETS:
            body += [f"{gate} {targets};" for gate in ("reset", *_FROM_Z_BASIS[RESETS[step.name]])]
        elif step.name in READOUTS:
            basis = READOUTS[step.name]
            body += [f"{gate} {targets};" for gate in _TO_Z_BASIS[basis]]
            body.append(f"measure {targets} -> m{len(inverted)}[0];")
            if _state_is_needed(step.targets[0], n, gadget.operations[place + 1 :]):
                body += [f"{gate} {targets};" for gate in _FROM_Z_BASIS[basis]]
            inverted.append(step.inverted)
        elif step.name in _QASM_GATES:
            body.append(f"{_QASM_GATES[step.name]} {targets};")
        else:
            raise InputError(f"line {step.line}: OpenQASM 2 has no gate for {step.name}")
    yield "OPENQASM 2.0;"
    yield from (f"// {line}" for line in _notes(verdict))
    yield "// Do not let a compiler reorder or cancel gates: fault tolerance depends on them."
    yield from bits
    yield from ('include "qelib1.inc";', f"qreg data[{n}];")
    if ancillas:
        yield f"qreg ancilla[{len(ancillas)}];"
    yield from (f"creg m{readout}[1];" for readout in range(len(inverted)))
    yield from body


def _state_is_needed(qubit: int, n: int, later: Sequence[Operation]) -> bool:
    """Whether a qubit that was just read has to be turned back to its own basis."""
    uses = (step for step in later if step.name != "DETECTOR" and qubit in step.targets)
    following = next(uses, None)
    return qubit < n if following is None else following.name not in RESETS
