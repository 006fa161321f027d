#!/bin/sh
# Makes the pictures and the error rates in docs/. `make figures` runs it.
set -eu
out=build/figures
rm -rf "$out"
mkdir -p "$out"

# The paper's sequences become result files, so that simulate can take them.
python - "$out" <<'PYTHON'
import sys

import synth

for name, rows, flags in (
    ("steane", "steane-7", {}),
    ("16-6-4", "16-6-4", {"distance": 3, "weight": "css"}),
):
    problem = synth.Problem(synth.load_code(name), **flags)
    given = synth.load_sequence(f"examples/paper/{rows}.txt", problem, layout="self-dual")
    result = synth.Result(problem=problem, status="feasible", rows=given, lower_bound=0)
    synth.save_result(result, f"{sys.argv[1]}/{name} paper's sequence.json")
PYTHON
synth construct adaptive-self-dual steane -o "$out/steane paper's tree.json" > /dev/null
cp results/light/17-1-5-plaquettes.json "$out/17-1-5 paper, stand-in.json"
for code in steane 16-6-4 17-1-5; do
    cp "results/trees/$code.json" "$out/$code our tree.json"
    cp "results/light/$code.json" "$out/$code our sequence.json"
done

synth draw results/light/15-7-3.json -o docs/pictures/grid.png
simulate() {
    synth simulate "$out"/steane*.json "$out"/16*.json "$out"/17*.json \
        --shor --failures 1000 --shots 2000000 --quiet "$@"
}
simulate --rates 0.001 --likeliest --csv docs/pictures/likeliest-rates.csv
# This is two trees in turn, which --likeliest does not take.
synth construct adaptive-blocks 16-6-4 --distance 3 --weight css -o "$out/16-6-4 paper's tree.json" > /dev/null
simulate --rates 0.001 --csv docs/pictures/row-rates.csv
simulate --gates --rates 0.0005,0.001,0.002 --csv docs/pictures/rates.csv --plot docs/pictures/rates.png
