#!/bin/sh
# Makes the pictures and the error rates in docs/. `make figures` runs it.
set -eu
out=build/figures
mkdir -p "$out"

# The paper's sequences become result files, so that simulate can take them.
python - "$out" <<'PYTHON'
import sys

import synth

for name, rows in (("steane", "steane-7"), ("15-7-3", "15-7-3-9")):
    problem = synth.Problem(synth.load_code(name))
    verdict = synth.check(problem, synth.load_sequence(f"examples/paper/{rows}.txt", problem))
    result = synth.Result(problem=problem, status="feasible", rows=verdict.rows, lower_bound=0)
    synth.save_result(result, f"{sys.argv[1]}/{name} paper.json")
PYTHON
for code in steane 15-7-3; do
    cp "results/light/$code.json" "$out/$code ours.json"
    synth solve "$code" --minimize none --workers 1 --quiet -o "$out/$code ours, length only.json"
done
cp results/long/17-1-5.json "$out/17-1-5 ours, shortest.json"
cp results/light/17-1-5.json "$out/17-1-5 ours.json"
cp results/light/17-1-5-plaquettes.json "$out/17-1-5 paper, stand-in.json"

synth draw results/light/15-7-3.json -o docs/pictures/grid.png
synth simulate "$out"/steane*.json "$out"/15*.json "$out"/17*.json --shor --failures 1000 \
    --shots 2000000 --csv docs/pictures/rates.csv --plot docs/pictures/rates.png
