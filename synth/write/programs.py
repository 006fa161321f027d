"""A procedure at gate level as JSON, and in a few lines of words."""

import json
from collections.abc import Iterator
from typing import Any

from synth.model.program import Node, Program, quiet_branch
from synth.model.words import counted

_MOST_LINES_SHOWN = 40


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


def summary_lines(program: Program) -> Iterator[str]:
    """The quiet branch, with a line for the gates up to each readout, and the size of the rest."""
    lines, gates = [], []
    for circuit in quiet_branch(program):
        for line in program.circuits[circuit].splitlines():
            if line.startswith("DETECTOR"):
                continue
            gates.append(line)
            if line.startswith("M"):
                lines.append("  " + ", ".join(gates))
                gates = []
    yield "when no fault occurs:" if program.branches else "the circuit:"
    yield from lines[:_MOST_LINES_SHOWN]
    if len(lines) > _MOST_LINES_SHOWN:
        yield f"  ... and {counted(len(lines) - _MOST_LINES_SHOWN, 'more readout')}"
    leaves = counted(sum(bool(node.correction) for node in program.nodes), "correction")
    if program.branches:
        steps = counted(sum(node.circuit is not None for node in program.nodes), "step")
        yield f"the tree has {steps} on {counted(len(program.circuits), 'circuit')}, and {leaves}"
    elif program.nodes:
        yield f"its table has {counted(len(program.nodes[0].next), 'string')}, and {leaves}"
