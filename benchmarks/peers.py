"""Other people's procedures, written from their descriptions, for `comparison.py` to run."""

import stim

from synth import Code, Pauli, Problem, Program, check_program, load_code, result_of
from synth.algebra import gf2
from synth.check.programs.verdict import gadgets_of
from synth.model.schedule import in_disjoint_rounds
from synth.model.sector import tree_sector
from synth.procedures.program import timed_gadget
from synth.search.gates.branches import Step
from synth.search.gates.cases import CaseSplitter
from synth.search.gates.cases_kernel import best_correction
from synth.search.gates.gadgets import GadgetLibrary
from synth.search.gates.gates import flagged, joined
from synth.search.gates.programs import as_program
from synth.search.gates.rate import RateCalculator
from synth.search.gates.space import LETTERS, ErrorSpace

# The first half of the parallel circuit of B. Reichardt for the Steane code, in the order of gates
# that Quantinuum's PECOS library has. Each entry is an ancilla with a Pauli on a data qubit, or two
# ancillas with a CZ. The second half is the same with X and Z exchanged.
_PARALLEL_HALF = [
    *((0, 3, "X"), (1, 5, "Z"), (2, 2, "Z"), (0, 1, "I")),
    *((0, 0, "X"), (1, 4, "Z"), (2, 3, "Z")),
    *((0, 1, "X"), (1, 2, "Z"), (2, 6, "Z"), (0, 2, "I")),
    *((0, 2, "X"), (1, 1, "Z"), (2, 5, "Z")),
]
_PARALLEL_CHECKS = ["1111000", "0110110", "0011011"]
_FAULTS_IN_A_CYCLE = 0.05


def textbook_flags(code, ancillas, model):
    """After Chao and Reichardt: each generator in turn, with a flag on all but its outer gates."""
    quiet = []
    for row in code.independent_stabilizers:
        windows = [(1, row.weight - 1)] if row.weight > 3 else []
        quiet.append(flagged(row, list(gf2.ones(row.support)), windows))
    return _with_second_round(Problem(code, distance=3), quiet, ancillas, model)


def parallel_flags(model):
    """Three generators at a time flag each other. That is fault tolerant under CSS weight alone."""
    rows = [check.replace("0", "I") for check in _PARALLEL_CHECKS]
    code = Code([row.replace("1", letter) for letter in "XZ" for row in rows], name="steane")
    halves = [
        [(ancilla, target, letters.index(letter)) for ancilla, target, letter in _PARALLEL_HALF]
        for letters in (LETTERS, "IZXY")
    ]
    return _with_second_round(Problem(code, weight="css"), halves, 3, model)


def _with_second_round(problem, quiet, ancillas, model):
    """At the first bit that is not 0, bare ancillas read the whole syndrome, and the cycle ends.

    Each leaf takes the safe correction of least risk under the noise, as those of our trees do.
    """
    space = ErrorSpace(tree_sector(problem), model)
    rows = in_disjoint_rounds(problem.code.independent_stabilizers)
    library = GadgetLibrary(space, space.tables(_FAULTS_IN_A_CYCLE), rows, ancillas, 0)
    bare = library.candidate(joined(library.plain(row).gates for row in range(len(rows))))
    splitter = CaseSplitter(space)

    def leaf(cases):
        return best_correction(*cases, library.tables, 0)[0]

    def second_round(cases):
        return Step(bare, {bits: leaf(own) for bits, own in splitter.split(cases, bare, 2).items()})

    def from_gadget(number, cases):
        if number == len(quiet):
            return leaf(cases)
        gadget = library.candidate(quiet[number])
        parts = splitter.split(cases, gadget, 2)
        after = {bits: second_round(own) for bits, own in parts.items() if bits}
        return Step(gadget, after | {0: from_gadget(number + 1, parts[0])})

    tree = from_gadget(0, splitter.inputs(None))
    tree = from_gadget(0, splitter.inputs(RateCalculator(library, lambda: None)(tree).left_over))
    return result_of(check_program(problem, as_program(library, tree, branches=True)))


def surface_code_round(distance):
    """The problem, and one round of Stim's rotated surface code in its four layers of CNOTs.

    Its ancillas are reset and read in their own basis, as ours are, so that it has no Hadamard.
    """
    generated = stim.Circuit.generated("surface_code:rotated_memory_z", distance=distance, rounds=1)
    targets = {}
    for instruction in generated.flattened():
        own = [target.value for target in instruction.targets_copy()]
        targets.setdefault(instruction.name, []).append(own)
    [data], [ancillas], x_type = targets["M"], targets["MR"], set(targets["H"][0])
    number = {qubit: place for place, qubit in enumerate(data + ancillas)}
    lines = [f"{'RX' if ancilla in x_type else 'R'} {number[ancilla]}" for ancilla in ancillas]
    supports = dict.fromkeys(ancillas, 0)
    for layer in targets["CX"]:
        for control, target in zip(layer[::2], layer[1::2], strict=True):
            lines.append(f"CX {number[control]} {number[target]}")
            ancilla, qubit = (control, target) if control in x_type else (target, control)
            supports[ancilla] |= 1 << number[qubit]
    for ancilla in ancillas:
        lines += [f"{'MX' if ancilla in x_type else 'M'} {number[ancilla]}", "DETECTOR rec[-1]"]
    rows = [Pauli.on(len(data), "X" if a in x_type else "Z", own) for a, own in supports.items()]
    problem = Problem(Code(rows))
    [gadget] = gadgets_of(problem, Program(("\n".join(lines),)))
    return problem, timed_gadget(len(data), gadget)


def bicycle_round(width, height):
    """The code, and the layers of Bravyi et al.'s round (arXiv:2308.07915) as Stim's text."""
    code, half = load_code(f"bicycle:{width}:{height}:x3+y+y2:y3+x+x2"), width * height
    a, b = [(3, 0), (0, 1), (0, 2)], [(0, 3), (1, 0), (2, 0)]

    def neighbour(check, terms, sign, number):
        (x, y), (i, j) = terms[number], divmod(check, height)
        return number // 3 * half + (i + sign * x) % width * height + (j + sign * y) % height

    x_checks, z_checks = range(2 * half, 3 * half), range(3 * half, 4 * half)
    layers = [f"RX {_targets(x_checks)}\nR {_targets(z_checks)}"]
    for x_term, z_term in zip([None, 1, 4, 3, 5, 0, 2], [3, 5, 0, 1, 2, 4, None], strict=True):
        pairs = []
        for check in range(half):
            if x_term is not None:
                pairs += [x_checks[check], neighbour(check, a + b, 1, x_term)]
            if z_term is not None:
                pairs += [neighbour(check, b + a, -1, z_term), z_checks[check]]
        layers.append(f"CX {_targets(pairs)}")
    return code, "\nTICK\n".join(
        [*layers, f"MX {_targets(x_checks)}\nM {_targets(z_checks)}\nTICK"]
    )


def bicycle_memory(width, height, rounds):
    """In the Z basis, with a fault after every gate and reset, and in every readout."""
    (code, text), half = bicycle_round(width, height), width * height
    noisy = stim.Circuit()
    for step in stim.Circuit(text):
        is_readout = step.name in ("M", "MX")
        noisy.append(step.name, step.targets_copy(), [0.001] * is_readout)
        if step.name in ("R", "RX", "CX"):
            noisy.append(f"DEPOLARIZE{1 + (step.name == 'CX')}", step.targets_copy(), 0.001)
    lines = [f"R {_targets(range(code.n))}"]
    for number in range(rounds):
        lines.append(str(noisy))
        for back in range(code.n if number else half, 0, -1):
            lines.append(f"DETECTOR rec[-{back}]" + f" rec[-{back + code.n}]" * bool(number))
    lines.append(f"M(0.001) {_targets(range(code.n))}")

    def readouts(operator):
        return _targets(f"rec[{qubit - code.n}]" for qubit in gf2.ones(operator.support))

    for check, row in enumerate(each for each in code.stabilizers if each.z):
        lines.append(f"DETECTOR {readouts(row)} rec[{check - half - code.n}]")
    lines += [f"OBSERVABLE_INCLUDE({j}) {readouts(z)}" for j, (_, z) in enumerate(code.logicals)]
    return stim.Circuit("\n".join(lines))


def _targets(targets):
    return " ".join(map(str, targets))
