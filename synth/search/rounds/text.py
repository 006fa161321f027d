"""Writes one repeat of a round as Stim text, with a TICK after each layer."""

from collections import defaultdict

from synth.model.program import Program
from synth.model.round_plan import RoundPlan, Timing


def round_program(plan: RoundPlan, timing: Timing) -> Program:
    """Each ancilla is reset just before its first gate, and read just after its last."""
    n = plan.checks[0].n
    ancilla_of = {check: n + at for at, chain in enumerate(plan.chains) for check in chain}
    flags = plan.used_flags(timing)
    flag_of = {flag: qubit for qubit, flag in enumerate(flags, n + len(plan.chains))}
    layers = defaultdict[int, dict[str, list[str]]](lambda: defaultdict(list))

    def add_use(ancilla: int, times: list[int], sign: str = "") -> None:
        layers[min(times) - 1]["RX"].append(str(ancilla))
        layers[max(times) + 1]["MX"].append(f"{sign}{ancilla}")

    for check, own in enumerate(plan.of_check):
        ancilla, used = ancilla_of[check], [gate for gate in own if timing[gate] >= 0]
        add_use(ancilla, [timing[gate] for gate in used], "!" * plan.checks[check].negative)
        for gate in used:
            _, qubit, letter, flag = plan.gates[gate]
            target = flag_of[flag] if qubit is None else qubit
            layers[timing[gate]][f"C{letter}"].append(f"{ancilla} {target}")
    for flag, qubit in flag_of.items():
        add_use(qubit, [timing[gate] for gate in plan.flag_gates[flag]])
    lines = []
    for layer in range(min(layers), max(layers) + 1):
        for name, targets in sorted(layers[layer].items()):
            lines.append(f"{name} {' '.join(targets)}")
            if name == "MX":
                lines += (f"DETECTOR rec[-{back}]" for back in range(len(targets), 0, -1))
        lines.append("TICK")
    return Program(("\n".join(lines),))
