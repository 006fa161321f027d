"""All that `info` knows about a code, as JSON."""

from collections import Counter
from typing import Any

from synth.codes.automorphisms import AutomorphismGroup, code_automorphisms
from synth.codes.code import Code
from synth.codes.distance import find_distance
from synth.codes.logical_classes import Kind, LogicalClasses

_MOST_CLASS_BITS = 14


def code_to_json(code: Code) -> dict[str, Any]:
    by_type = {kind: find_distance(code, kind) for kind in "xz"} if code.css else {}
    searches = list(by_type.values()) or [find_distance(code)]
    at_least = min(search.at_least for search in searches)
    known = [operator for pair in code.logicals for operator in pair]
    known += [search.witness for search in searches if search.witness]
    at_most = min((operator.weight for operator in known), default=None)
    group = code_automorphisms(code)
    kinds: list[Kind] = ["z", "x"] if code.css else ["all"]
    return {
        "name": code.name,
        "n": code.n,
        "k": code.k,
        "distance": at_most if at_most == at_least else None,
        "distance_bounds": [at_least, at_most] if code.k else None,
        "distance_x": by_type["x"].exact if by_type else None,
        "distance_z": by_type["z"].exact if by_type else None,
        "css": code.css,
        "generators": len(code.stabilizers),
        "rank": code.n - code.k,
        "blocks": list(code.blocks),
        "stabilizers": [str(generator) for generator in code.stabilizers],
        "logicals": [{"x": str(x), "z": str(z)} for x, z in code.logicals],
        "automorphism_group_order": group.order,
        "automorphisms": [generator.permutation for generator in group.generators],
        "logical_operators": {kind: _classes(LogicalClasses(code, kind), group) for kind in kinds},
    }


def _classes(classes: LogicalClasses, group: AutomorphismGroup) -> dict[str, Any]:
    if classes.bits > _MOST_CLASS_BITS:
        return {"weights": None, "orbits": None}
    weights = classes.weights
    orbits = [
        {
            "logical": classes.name(orbit.representative[0]),
            "size": orbit.size,
            "weight": weights and weights[orbit.representative[0]],
        }
        for orbit in (classes.orbits(group.generators) if group.order else ())
    ]
    return {
        "weights": weights and dict(sorted(Counter(weights.values()).items())),
        "orbits": sorted(orbits, key=lambda orbit: str(orbit["weight"]).zfill(4)) or None,
    }
