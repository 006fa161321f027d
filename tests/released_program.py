"""A user's program against release ae8a41e, with every public name and keyword.

It never changes. Run it in an empty folder.
"""

from pathlib import Path

import synth
from synth import Case, Code, Counterexample, Decoding, Evidence, Fault, Pauli, Problem, Result

# Paulis
y = Pauli(n=2, x=1, z=1, negative=True)
assert (y.n, y.x, y.z, y.negative, y.letters, y.sparse) == (2, 1, 1, True, "YI", "Y0")
assert (y.support, y.weight) == (1, 1) and y == Pauli.parse(text="-YI")
x, z = Pauli.on(n=2, letter="X", qubits=1), Pauli.from_vector(n=2, vector=0b0100)
assert x.anticommutes(other=z) and x.times(other=z, quarter_turns=1).vector == y.vector
assert synth.paulis_from_matrix(matrix=[[1, 0, 1, 0]], layout="xz")[0].letters == "YI"

# Codes
bits = Code(stabilizers=["ZZI", "IZZ"], name="bits", blocks=[3])
assert (bits.n, bits.k, bits.css, bits.name, bits.blocks) == (3, 1, True, "bits", (3,))
assert bits.stabilizers == bits.independent_stabilizers == bits.pure_stabilizers(letter="Z")
assert Code.from_checks(hx=[[1, 1, 1, 1]], hz=[[1, 1, 1, 1]], name="four").k == 2
assert (bits + bits).blocks == (3, 3)
logical = synth.logical_operator(code=bits, text="Z0")
assert logical == bits.logicals[0].z == bits.logicals[0][1]
Path("sparse.txt").write_text("Z1 Z2\nZ2 Z3\n")
Path("matrix.txt").write_text("011\n110\n")
assert synth.load_code(source="sparse.txt", one_based=True, qubits=3, folder=Path()) == bits
assert synth.load_code(Path("matrix.txt"), layout="classical", qiskit_order=True) == bits

# Problems
problem = Problem(
    code=bits,
    errors="x",
    distance=3,
    weight="pauli",
    rows="any",
    max_weight=2,
    measure=[],
    correction=True,
    strict=False,
    concatenation=False,
    budget="total",
)
assert (problem.code, problem.errors, problem.distance, problem.weight) == (bits, "x", 3, "pauli")
assert (problem.rows, problem.max_weight, problem.measure, problem.budget) == (
    "any",
    2,
    (),
    "total",
)
assert (problem.correction, problem.strict, problem.concatenation) == (True, False, False)
assert problem.group == bits.stabilizers and problem.row_letters == ("Z",)
assert problem.pure_form(operator=logical, letter="Z") == logical

# The checker
good = synth.check(problem=problem, rows=["ZZI", "IZZ", "ZZI"], circuit=None)
assert good and good.fault_tolerant and (good.counterexample, good.circuit) == (None, None)
assert good == synth.Verdict(problem=problem, rows=good.rows, counterexample=None, circuit=None)
entry = good.decoder()["010"]
assert entry == Decoding(correction=Pauli.parse("IIX"), logical="")
assert (entry.correction.weight, entry.logical, good.problem) == (1, "", problem)
bad = synth.check(problem, ["ZZI", "IZZ"]).counterexample
assert bad == Counterexample(reason="correction", outcomes=bad.outcomes, cases=bad.cases)
assert (bad.reason, bad.residual.weight) == ("correction", 2)
case = bad.cases[0]
assert case == Case(faults=case.faults, logical=case.logical, error=case.error)
assert (case.allowed_weight, case.any_input) == (0, False)
[fault] = case.faults
assert fault == Fault(kind="input", row=None, error=fault.error, block=0, text="")
assert (fault.kind, fault.row, fault.block, fault.text, fault.internal) == ("input", None, 0, "", 0)

# Searches
seen = []
result = synth.solve(
    problem=problem,
    length=None,
    minimize="weight",
    adaptive=False,
    engine="sat",
    plain=False,
    time_limit=200,
    workers=1,
    seed=1,
    progress=seen.append,
)
assert (result.status, result.found, result.length, result.lower_bound) == ("optimal", True, 3, 3)
assert (result.total_weight, result.heaviest_row, result.rounds) == (6, 2, [[0], [1], [2]])
assert (result.objective, result.objective_bound, result.asked_length) == ("weight", 6, None)
assert (result.adaptive, result.trees, result.warnings, result.seed) == (False, (), (), 1)
assert (result.command, result.job, result.version) == ("", {}, synth.__version__)
assert result.engine and result.seconds > 0 and synth.check_result(result=result)
[evidence] = result.evidence
assert evidence.trusted and evidence == Evidence(
    errors=evidence.errors, bound=3, kind=evidence.kind, reason=evidence.reason, data=evidence.data
)
now = seen[-1]
assert evidence.bound == now.lower_bound == now.best_length and any(p.improved for p in seen)
assert now == synth.Progress(
    best_length=3,
    lower_bound=3,
    seconds=now.seconds,
    best_cost=now.best_cost,
    compiling=now.compiling,
    improved=now.improved,
)
tree = synth.solve(problem, adaptive=True)
assert tree.length == 3 and tree.trees[0][""].weight == 2 and synth.check_result(tree).decoder()
sweep = synth.tradeoff(problem=problem, engine="sat", workers=1)
assert [each.status for each in sweep] == ["optimal", "infeasible"]
assert synth.construct(method="css", problem=problem).length == 3

# Files
own = Result(
    problem=problem,
    status="feasible",
    rows=good.rows,
    lower_bound=0,
    adaptive=False,
    trees=(),
    evidence=(),
    engine="mine",
    seed=0,
    seconds=0.0,
    asked_length=None,
    objective=None,
    objective_bound=None,
    warnings=(),
    command="",
    job={},
    version="0.1.0",
)
for each in (own, result, tree):
    synth.save_result(result=each, path="saved.json")
    assert synth.load_result(path="saved.json") == each


# Exceptions
def raised(call):
    try:
        call()
    except (synth.InputError, KeyboardInterrupt) as error:
        return error


def interrupt(_):
    raise KeyboardInterrupt


assert isinstance(raised(lambda: synth.load_code("nothing")), ValueError)
stop = raised(lambda: synth.solve(problem, progress=interrupt))
assert isinstance(stop, synth.Interrupted) and stop.result.problem == problem
assert synth.Interrupted(result=result).result is result
error = synth.ConstructionError(method="css", rows=good.rows, counterexample=bad)
assert isinstance(error, synth.InputError) and (error.rows, error.counterexample) == (
    good.rows,
    bad,
)
