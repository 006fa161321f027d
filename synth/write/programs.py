"""A procedure at gate level as JSON."""

import json
from typing import Any

from synth.model.program import Node, Program


def _node_to_json(node: Node) -> dict[str, Any]:
    if node.circuit is not None:
        return {"circuit": node.circuit, "next": dict(node.next)}
    if node.reject:
        return {"reject": True}
    leaf = {"correction": node.correction and node.correction.letters, "logical": node.logical}
    return {key: value for key, value in leaf.items() if value}


def _short_node(node: Node) -> Any:
    """A step as a pair and a correction as its letters, which saves a third of a large tree."""
    if node.circuit is not None:
        return [node.circuit, dict(node.next)]
    return node.correction.letters if node.correction and not node.logical else _node_to_json(node)


def program_to_json(program: Program, short: bool) -> dict[str, Any]:
    """The `short` nodes are those of a result file."""
    nodes = map(_short_node if short else _node_to_json, program.nodes)
    return {"circuits": list(program.circuits), "nodes": list(nodes)}


def program_text(program: Program, short: bool = False, note: str = "") -> str:
    """As JSON with one circuit or node on each line, since there can be tens of thousands."""
    parts = []
    for key, items in program_to_json(program, short).items():
        lines = ",\n".join(json.dumps(item, separators=(",", ":")) for item in items)
        parts.append(f'"{key}": [\n{lines}]')
    if note:
        parts.append(f'"note": {json.dumps(note)}')
    return "{" + ",\n".join(parts) + "}"
