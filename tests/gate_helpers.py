"""Programs for the tests, and small changes to them."""

from dataclasses import replace
from functools import cache
from itertools import islice

from helpers import ROOT, role_for

from synth import (
    Effort,
    InputError,
    Pauli,
    Problem,
    Program,
    check_program,
    load_code,
    load_program,
)
from synth.model.program import FoundProgram, Node, quiet_branch
from synth.search.gates.search import GateSearch

INPUTS = ROOT / "tests/data/inputs"
STEANE = Problem(load_code("steane"))


def steane_program():
    return load_program(INPUTS / "steane-24-gates.json")


def stored_program(name):
    """One that the search found, for the tests that are not about the search."""
    return load_program(ROOT / "tests/data/programs" / f"{name.replace(' ', '-')}.json")


def programs(problem, index=1, **effort):
    """What one worker finds, in order. It does not depend on the clock."""
    effort = Effort(**{"gates": True, "adaptive": True, "ancillas": 4} | effort)
    findings = GateSearch(role_for(problem, effort, index), lambda: None).findings()
    return (finding for finding in findings if isinstance(finding, FoundProgram))


@cache
def found(name, count=1, adaptive=True, **settings):
    """A problem, and the search's answer after so many improvements."""
    problem = Problem(load_code(name), **settings)
    *_, last = islice(programs(problem, adaptive=adaptive), count)
    return problem, last


def row_circuit(letters, order=None, flag=None, ancilla=None):
    """One ancilla, and perhaps a flag over the gates `order[start:stop]`."""
    ancilla = len(letters) if ancilla is None else ancilla
    order = order or [q for q, letter in enumerate(letters) if letter != "I"]
    lines = [f"C{letters[q]} {ancilla} {q}" for q in order]
    for place in reversed(flag or ()):
        lines.insert(place, f"CX {ancilla} {ancilla + 1}")
    lines = [f"RX {ancilla}", *lines, f"MX {ancilla}", "DETECTOR rec[-1]"]
    if flag:
        lines = [f"R {ancilla + 1}", *lines, f"M {ancilla + 1}", "DETECTOR rec[-1]"]
    return "\n".join(lines) + "\n"


def _changed_circuit(rng, text, n):
    lines = text.splitlines()
    gates = [j for j, line in enumerate(lines) if line.startswith("C")]
    flags = [j for j in gates if int(lines[j].split()[2]) >= n]
    kind = rng.choice(["swap", "swap", "move", "drop"])
    if kind == "drop" and len(flags) > 1:
        first = rng.randrange(len(flags) - 1)
        return "\n".join(line for j, line in enumerate(lines) if j not in flags[first : first + 2])
    at = rng.choice(flags if kind == "move" and flags else gates)
    to = gates[min(max(gates.index(at) + rng.choice([-3, -2, -1, 1, 2, 3]), 0), len(gates) - 1)]
    if kind == "swap":
        lines[at], lines[to] = lines[to], lines[at]
    else:
        lines.insert(to, lines.pop(at))
    return "\n".join(lines)


def _changed_node(rng, node, values, n):
    if node.circuit is None:
        error = Pauli.on(n, rng.choice("XYZ"), 1 << rng.randrange(n))
        if node.logical and rng.random() < 0.4:
            return replace(node, logical=str(1 - int(node.logical[0])) + node.logical[1:])
        if node.reject:
            return Node(correction=error, logical="0" * values)
        vector = error.vector ^ (node.correction.vector if node.correction else 0)
        return (
            Node(reject=True)
            if rng.random() < 0.1
            else replace(node, correction=Pauli.from_vector(n, vector))
        )
    dropped = rng.choice([*node.next, ""])
    return replace(node, next={bits: to for bits, to in node.next.items() if bits != dropped})


def near_misses(rng, problem, program, count):
    """Verdicts on the program with gates swapped, a flag moved or dropped, or a node changed."""
    n = problem.code.n
    while count:
        circuits, nodes = list(program.circuits), list(program.nodes)
        if nodes and rng.random() < 0.3:
            at = rng.randrange(len(nodes))
            nodes[at] = _changed_node(rng, nodes[at], len(problem.measure), n)
        else:
            at = rng.choice([*quiet_branch(program.nodes) * 3, rng.randrange(len(circuits))])
            circuits[at] = _changed_circuit(rng, circuits[at], n)
        try:
            yield check_program(problem, Program(tuple(circuits), tuple(nodes)))
        except InputError:  # the change made a readout random
            continue
        count -= 1
