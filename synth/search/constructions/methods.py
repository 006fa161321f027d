"""The constructions, by name."""

from collections.abc import Callable

from synth.algebra.pauli import Pauli
from synth.model.sector import Sector
from synth.search.constructions import adaptive, cyclic, greedy, sequences
from synth.search.constructions.self_dual import self_dual

SEQUENCES: dict[str, Callable[[Sector], list[Pauli]]] = {
    "css": sequences.css,
    "repeat": sequences.repeat,
    "greedy": greedy.greedy,
    "hamming": sequences.hamming,
    "self-dual": self_dual,
    "cyclic": cyclic.cyclic,
    "cyclic-best": cyclic.cyclic_best,
    "surface": sequences.surface,
    "blocks": sequences.blocks,
    "measure": sequences.measure,
}
PROCEDURES: dict[str, Callable[[Sector], adaptive.Procedure]] = {
    "adaptive-css": adaptive.css,
    "adaptive-stabilizer": adaptive.stabilizer,
    "adaptive-self-dual": adaptive.self_dual,
    "adaptive-blocks": adaptive.blocks,
    "shor": adaptive.shor,
}
METHODS = (*SEQUENCES, *PROCEDURES)
