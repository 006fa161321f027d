"""All that `info` knows about a code, as JSON."""

from collections import Counter
from typing import Any

from synth.codes.automorphisms import AutomorphismGroup, code_automorphisms
from synth.codes.code import Code, require_code
from synth.codes.distance import distance
from synth.codes.logical_classes import LogicalClasses, LogicalType
from synth.write.result_file import basis_to_json

_MOST_CLASS_BITS = 14


def info(code: Code) -> dict[str, Any]:
    """A code's parameters, logical basis and symmetries, with the keys of `info --json`.

    >>> info(Code(["XXXX", "ZZZZ"]))["automorphism_group_order"]
    24
    """
    require_code(code)
    bounds = distance(code) if code.k else None
    typed = bool(code.k and code.css)
    group = code_automorphisms(code)
    kinds: list[LogicalType] = ["z", "x"] if code.css else ["all"]
    return {
        "name": code.name,
        "n": code.n,
        "k": code.k,
        "distance": bounds and bounds.exact,
        "distance_bounds": bounds and [bounds.at_least, bounds.at_most],
        "distance_x": distance(code, "x").exact if typed else None,
        "distance_z": distance(code, "z").exact if typed else None,
        "css": code.css,
        "generators": len(code.stabilizers),
        "rank": len(code.independent_stabilizers),
        "blocks": list(code.blocks),
        "stabilizers": [str(generator) for generator in code.stabilizers],
        "gauge": [str(generator) for generator in code.gauge],
        "gauge_qubits": code.gauge_qubits,
        "logicals": basis_to_json(code),
        "own_logicals": code.has_own_logicals,
        **({"unpaired": True} if code.has_unpaired_logicals else {}),
        "automorphism_group_order": group.order,
        "automorphisms": [generator.permutation for generator in group.generators],
        "logical_operators": {kind: _classes(LogicalClasses(code, kind), group) for kind in kinds},
    }


def _classes(classes: LogicalClasses, group: AutomorphismGroup) -> dict[str, Any]:
    if classes.bits > _MOST_CLASS_BITS:
        return {"weights": None, "orbits": None}
    weights = classes.weights
    orbits: list[dict[str, Any]] = [
        {
            "logical": classes.name(orbit.representative[0]),
            "size": orbit.size,
            "weight": weights and weights[orbit.representative[0]],
        }
        for orbit in (classes.orbits(group.generators) if group.order else ())
    ]
    return {
        "weights": weights and dict(sorted(Counter(weights.values()).items())),
        "orbits": sorted(orbits, key=lambda orbit: orbit["weight"] or 0) or None,
    }
