"""Our procedures beside their peers, under one noise model with and without its idling.

python benchmarks/comparison.py [draw]

It writes docs/pictures/comparison.csv and comparison.png. With `draw` it only draws the former.
"""

import csv
import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path

import matplotlib
import peers
from matplotlib.figure import Figure
from record_paths import record_path

from synth import Problem, load_code, load_noise_model, load_result, simulate
from synth.circuits.memories import history_circuit
from synth.circuits.noise import Noise, with_noise
from synth.circuits.timed import timed_cats
from synth.model.schedule import in_disjoint_rounds
from synth.output_files import write_atomically
from synth.simulation.cycles import shor_cycle
from synth.simulation.decoding import IdealDecoder
from synth.simulation.library_decoders import LibraryDecoder
from synth.simulation.noisy_gadgets import NoisyGadgets
from synth.simulation.sampling import sample
from synth.write.escaping import csv_text
from synth.write.figures import STYLE, save_figure

ROOT = Path(__file__).resolve().parent.parent
DATA = ROOT / "docs/pictures/comparison.csv"
IDLING = load_noise_model(ROOT / "examples/noise.toml")
MODELS = {"none": replace(IDLING, idle_error=0), "p/10 a layer": IDLING}
COLUMNS = ("code", "procedure", "idling", "qubits", "gates", "depth", "rate", "low", "high")
CYCLES, FAILURES, SHOTS = 10, 1000, 6_000_000
SLOW_DECODER_FAILURES = 200


def ours(name, model, decoder=None):
    """The result that was searched for with idling in every layer, or the default one."""
    folder = "gates-two-faults" if "surface-5" in name else "gates"
    name += "-rate" if name == "steane-no-branch" and not model.idle_error else ""
    path = record_path(f"{'machine' if model.idle_error else folder}/{name}")
    return program(load_result(path), model, decoder)


def program(result, model, decoder=None):
    failures = SLOW_DECODER_FAILURES if decoder == "tesseract" else FAILURES
    limits = {"cycles": CYCLES, "failures": failures, "shots": SHOTS}
    [point] = simulate(result, noise_model=model, decoder=decoder, **limits).points
    costs = result.gate_costs
    size = result.problem.code.n + costs.ancillas, costs.quiet_gates, costs.quiet_depth
    return *size, point.logical_rate, point.low, point.high


def textbook(name, ancillas, model):
    return program(peers.textbook_flags(load_code(name), ancillas, model), model)


def parallel(model):
    return program(peers.parallel_flags(model), model)


def shor(name, model):
    """It has ancillas to prepare the next cat states while some are in use."""
    problem = Problem(load_code(name))
    ancillas, rows = 2 * problem.code.n + 1, problem.code.independent_stabilizers
    ideal = IdealDecoder(problem)
    noisy = NoisyGadgets(problem, Noise(model=model), 0, gates=True, ancillas=ancillas)
    cycle = shor_cycle(problem, ideal, noisy, stops_early=True)
    tally = sample(problem, cycle, ideal, (CYCLES, SHOTS, FAILURES), lambda *_: None)
    point = tally.point("", 0, CYCLES, "all")
    circuit = timed_cats(problem, in_disjoint_rounds(rows), ancillas)
    size = circuit.n + len(circuit.ancillas), circuit.layered.two_qubit_gates, circuit.layered.depth
    return *size, point.logical_rate, point.low, point.high


def stim_rounds(distance, model):
    """For one round of a memory of ten times d, by the better of plain and correlated matching."""
    problem, circuit = peers.surface_code_round(distance)
    rounds = CYCLES * distance
    text = with_noise(history_circuit(problem, circuit, rounds), Noise(model=model))
    decoders = map(LibraryDecoder, ("pymatching", "pymatching-correlated"))
    tallies = (each.sample(text, (SHOTS, FAILURES // 2), 0, lambda *_: None) for each in decoders)
    point = min((tally.point("", 0, rounds, "all") for tally in tallies), key=lambda p: p.high)
    size = circuit.n + len(circuit.ancillas), circuit.layered.two_qubit_gates, circuit.layered.depth
    return *size, point.logical_rate, point.low, point.high


def cases():
    """Each code and procedure, with a function of the noise model."""
    yield "Steane", "our tree", ours, ("steane",), ()
    yield "Steane", "our circuit, no branch", ours, ("steane-no-branch",), ()
    yield "Steane", "our circuit, no branch, Tesseract", ours, ("steane-no-branch",), ("tesseract",)
    yield "Steane", "Reichardt's parallel flags", parallel, (), ()
    yield "Steane", "textbook flags", textbook, ("steane", 4), ()
    yield "Steane", "Shor, early stop", shor, ("steane",), ()
    for distance in (3, 5):
        code = f"surface:{distance}"
        yield code, "our tree", ours, (f"surface-{distance}",), ()
        if distance == 3:
            yield code, "textbook flags", textbook, (code, 8), ()
        else:
            yield code, "our circuit, no branch", ours, ("surface-5-no-branch",), ()
            matching = ("pymatching-correlated",)
            yield code, "our circuit, no branch, matching", ours, ("surface-5-no-branch",), matching
        yield code, "Shor, early stop", shor, (code,), ()
        yield code, "Stim's, a round", stim_rounds, (distance,), ()


def lines_of(case):
    code, name, function, before, after = case
    lines = []
    for idling, model in MODELS.items():
        qubits, gates, depth, *rates = function(*before, model, *after)
        lines.append((code, name, idling, qubits, gates, depth, *(f"{r:.3g}" for r in rates)))
        if name == "Stim's, a round":
            d = before[0]
            rates = (f"{1 - (1 - rate) ** d:.3g}" for rate in rates)
            lines.append((code, "Stim's, d rounds", idling, qubits, d * gates, d * depth, *rates))
    return lines


def measure():
    lines = []
    with ProcessPoolExecutor(2) as pool:
        for own in pool.map(lines_of, cases()):
            print(*own, sep="\n", flush=True)
            lines += own
    write_atomically(DATA, csv_text([COLUMNS, *lines]))


def draw():
    with DATA.open() as file:
        lines = list(csv.DictReader(file))
    codes = dict.fromkeys(line["code"] for line in lines)
    panels = {code: [line for line in lines if line["code"] == code] for code in codes}
    with matplotlib.rc_context(STYLE):
        figure = Figure(figsize=(8, 6.4), layout="constrained")
        heights = [len(own) for own in panels.values()]
        all_axes = figure.subplots(len(panels), sharex=True, height_ratios=heights)
        for axes, (code, own) in zip(all_axes, panels.items(), strict=True):
            _panel(axes, code, own)
        all_axes[-1].set_xlabel("logical error rate of a cycle at p = 0.001, against all errors")
        all_axes[0].legend(title="idling", fontsize=8, title_fontsize=8, loc="lower left")
        save_figure(figure, DATA.with_suffix(".png"))


def _panel(axes, code, lines):
    names = list(dict.fromkeys(line["procedure"] for line in lines))
    for idling, marker, color in zip(MODELS, "os", ("#7f9bd9", "#16348c"), strict=True):
        own = [line for line in lines if line["idling"] == idling]
        rates, lows, highs = ([float(line[key]) for line in own] for key in COLUMNS[-3:])
        bars = [[abs(r - e) for r, e in zip(rates, ends, strict=True)] for ends in (lows, highs)]
        places = [names.index(line["procedure"]) for line in own]
        axes.errorbar(rates, places, xerr=bars, fmt=marker, color=color, label=idling)
    axes.set(xscale="log", ylim=(len(names) - 0.5, -0.5))
    axes.set_title(code, size=10, loc="left")
    axes.set_yticks(range(len(names)), names, size=9)
    for label in axes.get_yticklabels():
        label.set_fontweight("bold" if label.get_text().startswith("our") else "normal")
    axes.xaxis.set_major_formatter("{x:.0e}")
    axes.grid(alpha=0.3)


if __name__ == "__main__":
    if sys.argv[1:] != ["draw"]:
        measure()
    draw()
