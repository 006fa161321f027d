#!/bin/sh
# Makes the pictures and the error rates in docs/. `make figures` runs it.
set -eu
out=build/figures
rm -rf "$out"
mkdir -p "$out/x"

# The file behind a line of a table, as in light/steane.
record() {
    (cd benchmarks && python -c 'import sys, record_paths; print(record_paths.record_path(sys.argv[1]))' "$1")
}

for code in steane 16-6-4; do
    cp "$(record "trees/$code")" "$out/$code our tree.json"
    cp "$(record "light/$code")" "$out/$code our sequence.json"
done
synth construct adaptive-self-dual steane -o "$out/steane paper's tree.json" > /dev/null
cp "$(record "trees/17-1-5")" "$out/x/17-1-5 our tree.json"
cp "$(record "light/17-1-5")" "$out/x/17-1-5 our sequence.json"
cp "$(record "light/17-1-5-plaquettes")" "$out/x/17-1-5 plaquettes.json"

python - "$out" <<'PYTHON'
import sys
from pathlib import Path

import synth

out = Path(sys.argv[1])


def save(name, problem, rows, **more):
    result = synth.Result(problem=problem, status="feasible", rows=rows, lower_bound=0, **more)
    synth.save_result(result, out / name)


def mirrored(row):
    return synth.Pauli(row.n, x=row.z, z=row.x)


# The paper's sequences become result files, so that simulate can take them.
for name, file, flags in (
    ("steane", "steane-7", {}),
    ("16-6-4", "16-6-4", {"distance": 3, "weight": "css"}),
):
    problem = synth.Problem(synth.load_code(name), **flags)
    rows = synth.load_sequence(f"examples/paper/{file}.txt", problem, layout="self-dual")
    save(f"{name} paper's sequence.json", problem, rows)

# [[17,1,5]] is self-dual, so a procedure for X errors and then its mirror image correct all errors.
problem = synth.Problem(synth.load_code("17-1-5"), weight="css")
for path in (out / "x").iterdir():
    half = synth.load_result(path)
    rows = half.rows + tuple(map(mirrored, half.rows))
    trees = [{outcomes: mirrored(row) for outcomes, row in tree.items()} for tree in half.trees]
    save(path.name, problem, rows, adaptive=half.adaptive, trees=(*half.trees, *trees))
PYTHON

synth draw "$(record "light/15-7-3")" -o docs/pictures/grid.png
synth draw "$(record "gates/steane")" -o docs/pictures/quiet-branch.png
simulate() {
    synth simulate --failures 1000 --shots 20000000 --quiet "$@"
}
simulate "$out"/x/*.json --gates --rates 0.001 --csv docs/pictures/x-rates.csv
simulate "$out/17-1-5 our tree.json" --gates --idle 1 --rates 0.001 --csv docs/pictures/idle-rates.csv
# --likeliest does not take two trees in turn, so it runs before the paper's are made.
simulate "$out"/steane*.json "$out"/16*.json --rates 0.001 --likeliest --csv docs/pictures/likeliest-rates.csv
synth construct adaptive-blocks 16-6-4 --distance 3 --weight css -o "$out/16-6-4 paper's tree.json" > /dev/null
set -- "$out"/steane*.json "$out"/16*.json "$out"/17*.json --shor
simulate "$@" --rates 0.001 --csv docs/pictures/row-rates.csv
simulate "$@" --gates --rates 0.0005,0.001,0.002 --csv docs/pictures/rates.csv --plot docs/pictures/rates.png
