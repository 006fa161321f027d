"""The kinds of procedure. Whatever comes after the checker asks only here which one it has."""

from typing import Any

from synth.check.criteria import AnyVerdict
from synth.check.histories.round_verdict import RoundVerdict
from synth.check.programs.verdict import ProgramVerdict
from synth.check.sequences.verdict import Verdict
from synth.check.trees.verdict import TreeVerdict
from synth.errors import InputError
from synth.model.result import Result, task_of
from synth.model.task import KindName
from synth.procedures.procedure import Procedure
from synth.procedures.program import ProgramProcedure
from synth.procedures.round import RoundProcedure
from synth.procedures.sequence import SequenceProcedure
from synth.procedures.tree import TreeProcedure

KINDS: dict[KindName, tuple[type[Any], type[Procedure]]] = {
    "sequence": (Verdict, SequenceProcedure),
    "tree": (TreeVerdict, TreeProcedure),
    "program": (ProgramVerdict, ProgramProcedure),
    "round": (RoundVerdict, RoundProcedure),
}


def procedure_of(verdict: AnyVerdict) -> Procedure:
    for taken, kind in KINDS.values():
        if isinstance(verdict, taken):
            return kind(verdict)
    raise InputError(f"expected a verdict, not a {type(verdict).__name__}: check_result gives one")


def kind_of(result: Result) -> type[Procedure]:
    return KINDS[task_of(result).kind][1]
