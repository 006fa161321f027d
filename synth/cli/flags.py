"""The help for each field of a group of flags."""

from typing import Any

from typer import Option

# A flag's help, and the name of its value if its type does not give one.
_PANELS: dict[str, dict[str, tuple[str, ...]]] = {
    "Reading": {
        "layout": ("What a lone 0/1 matrix is: xz for [X|Z], zx for [Z|X].",),
        "gauge": ("The file's rows are the gauge generators of a subsystem code.",),
        "one_based": ("Qubits in sparse forms are counted from 1.",),
        "qiskit_order": ("In dense input, qubit 0 is rightmost.",),
        "qubits": ("How many a sparse file has, if it does not say.", "N"),
    },
    "Problem": {
        "errors": ("Every Pauli, or X faults and Z rows only, or the mirror image.",),
        "distance": ("Default: the code's, against those errors.", "D"),
        "weight": ("css weighs an error as the heavier of its X and Z parts.",),
        "rows": ("xz: all-X or all-Z. xyz: also all-Y. generators: only those given.",),
        "max_weight": ("The heaviest row.", "W"),
        "measure": ("A physical operator to measure. Repeatable.", "PAULI"),
        "logical": (
            "The same, in the basis that info prints: the file's own, if any. Repeatable.",
            "Z0*Z2",
        ),
        "no_correction": ("Only measure.",),
        "strict": ("At an even distance, the correction also serves one more fault.",),
        "concatenation": ("Also bring any input back near the code space.",),
        "budget": (
            "On blocks A+B. total: t faults in all. block: t on each block. "
            "inputs: t on each block, and at most t of all those internal.",
        ),
    },
    "Measurement model": {
        "flag": ("A flag on qubit Q, around rows A to B.", "Q:A-B"),
        "reorder": ("Qubit Q meets its rows in this order.", "Q:A,B,.."),
        "together": ("These rows are measured at once.", "A,B"),
        "flagged": ("Row A uses one ancilla and a flag, on qubits in this order.", "A:Q,R,.."),
    },
    "Your own circuit": {
        "data": ("Its data qubits in the code's order, or the name of their register.", "1,3,5"),
        "postselect": ("These detectors, counted from 0, discard the shot.", "0,4"),
        "find_corrections": ("Let the checker choose the corrections of a program.",),
    },
    "Effort": {
        "length": ("Stop at any sequence this short, or at a proof of none.", "M"),
        "period": ("Stop at any round that repeats within so many layers.", "P"),
        "minimize": (
            "At the best length, also least total weight or fewest rounds: for a tree, on average. "
            "Default: a short try for less weight. none: length alone. "
            "With --gates: rate, the default, or gates, or none for the first answer.",
        ),
        "adaptive": (
            "Find a decision tree. Without --gates, it has a short worst case, often the least.",
        ),
        "gates": ("Also choose each row's gates and flags. Lengths then count two-qubit gates.",),
        "ancillas": (
            "With --gates, the most in use at once: 4 by default, or 6 at two faults. "
            "In a round, one for each check by default. More may serve as flags.",
            "N",
        ),
        "noise_model": ("With --gates, a machine's error rates to lower the rate under.", "FILE"),
        "engine": ("auto runs them all.",),
        "plain": ("The engine alone: no construction, bound or symmetry breaking.",),
        "time_limit": ("Then report the best.", "SECONDS"),
        "workers": ("Default: one a core, as far as the memory allows.", "N"),
        "seed": ("One worker and one seed take the same path every time.", "S"),
    },
}


def option_for(field: str) -> Any:
    [(panel, (text, *value))] = (
        (p, flags[field]) for p, flags in _PANELS.items() if field in flags
    )
    name = "--" + field.replace("_", "-")
    return Option(name, help=text, rich_help_panel=panel, metavar=value[0] if value else None)
