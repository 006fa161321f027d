PYTHON ?= python3
BIN := .venv/bin
SYNTH := $(BIN)/synth
PYTEST := $(BIN)/pytest -q -n auto --maxprocesses 8 --dist worksteal
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -e
# The demo needs the base package alone. Every other target adds the extras and the kernels.
BASE := .venv/.base
READY := .venv/.ready

# Each job file runs into a folder of its own under build/runs, and `tabulate` keeps what is better.
LONG := refutations gates gates-two-faults machine measuring rejecting gaps trees long sparse open-10-k-fold reach
JOBS := $(basename $(notdir $(wildcard benchmarks/jobs/*.toml)))
QUICK := $(filter-out demo $(LONG),$(JOBS))

.PHONY: demo test test-all test-bounds lint tables long tabulate proofs figures reference benchmarks near-misses

demo: $(BASE)
	$(SYNTH) run benchmarks/jobs/demo.toml -o build/demo --again
	$(SYNTH) table build/demo --format text

test: $(READY)
	$(PYTEST) -m "not thorough"

test-all: $(READY)
	$(PYTEST)

test-bounds: $(READY)
	NUMBA_BOUNDSCHECK=1 $(SYNTH) compile
	NUMBA_BOUNDSCHECK=1 $(PYTEST) -m "not thorough"

near-misses: $(READY)
	NEAR_MISSES=500 $(PYTEST) tests/check/programs/test_program.py -k near_misses

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict -p synth
	$(BIN)/lint-imports --no-cache --no-logo

tables: $(QUICK:%=run-%)
	$(MAKE) tabulate

long: $(LONG:%=run-%)
	$(MAKE) tabulate

run-%: benchmarks/jobs/%.toml $(READY)
	$(SYNTH) run $< -o build/runs/$* --again

tabulate: $(READY)
	$(BIN)/python benchmarks/records.py build/runs

proofs: $(READY)
	$(BIN)/python benchmarks/proofs.py results

figures: $(READY)
	PATH="$(CURDIR)/$(BIN):$$PATH" sh benchmarks/figures.sh
	$(BIN)/python benchmarks/comparison.py

reference: $(READY)
	$(BIN)/python tools/command_reference.py > docs/commands.md
	$(BIN)/python tools/python_reference.py > docs/python.md

benchmarks: $(READY)
	$(BIN)/python benchmarks/speed.py
	$(BIN)/python benchmarks/release.py
	$(BIN)/python benchmarks/first_run.py
	$(BIN)/python benchmarks/gates.py
	$(BIN)/python benchmarks/circuit_distance.py
	$(BIN)/python benchmarks/rounds.py

$(BASE): pyproject.toml
	$(PYTHON) -m venv .venv
	$(INSTALL) .
	$(BIN)/python -m compileall -q synth
	touch $@

$(READY): $(BASE)
	$(INSTALL) ".[dev]"
	@echo "Compiling the kernels, once."
	$(SYNTH) compile
	touch $@
