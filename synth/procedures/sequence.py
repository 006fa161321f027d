"""A fixed sequence of rows, which may have one of the appendix's measurement models."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property

from synth.check.sequences.decoder import Decoding, table_or_parts
from synth.check.sequences.verdict import Verdict
from synth.circuits.bare import GadgetCircuit
from synth.circuits.rows import IdealRows, ModelRows
from synth.errors import InputError
from synth.model import seals
from synth.model.program import ALL_TO_ALL, OTHERWISE, Node
from synth.model.result import Result
from synth.model.words import UNCHECKED, counted, model_note
from synth.procedures.procedure import NO_GATES, Procedure, TableOrParts, Trusts

_MODEL_REFUSALS = {
    "likeliest": "--likeliest takes no measurement model",
    "cat states": "has a measurement model, which has no cat states for --gates",
    "sinter": "rows with a measurement model have no experiment",
    "second judge": "--stim is for the total budget and the plain model",
} | dict.fromkeys(
    ("gates", "ancillas", "basis", "experiment"),
    "rows with a measurement model have one circuit, that of --to stim with its own noise",
)


class SequenceProcedure(Procedure):
    verdict: Verdict
    has_proof_files = True
    nouns, claim = ("sequence", "sequence"), "the {length} rows are"

    def __init__(self, verdict: Verdict) -> None:
        super().__init__(verdict)
        rows, self._model = verdict.rows, verdict.circuit
        self.fixed_rows = self.shown_rows = rows
        self.gadgets, self.refusals = [IdealRows(rows)], NO_GATES
        self.title, self.model_note = counted(len(rows), "row"), model_note(self._model)
        if self._model:
            self.gadgets = [ModelRows(self.problem.code.n, rows, self._model)]
            self.refusals, self.circuit_notes = NO_GATES | _MODEL_REFUSALS, [ALL_TO_ALL]

    def in_steps(self) -> tuple[Sequence[GadgetCircuit], Sequence[Node]]:
        if self._model:
            return super().in_steps()
        rows = self.verdict.rows
        number = {row: place for place, row in enumerate(dict.fromkeys(rows))}
        chain = (Node(number[row], {OTHERWISE: after}) for after, row in enumerate(rows, 1))
        return [IdealRows((row,)) for row in number], (*chain, Node())

    @cached_property
    def _table(self) -> Mapping[str, Decoding] | None:
        try:
            return self.verdict.decoder()
        except InputError:  # It is too large.
            return None

    @property
    def is_listed(self) -> bool:
        return self._table is not None

    def decode(self, outcomes: str) -> Decoding | None:
        return self._table.get(outcomes) if self._table else self.verdict.decode(outcomes)

    def table_or_parts(self) -> TableOrParts:
        return table_or_parts(self.problem, self.verdict.rows, self._model)

    def rejects(self, outcomes: str) -> bool:
        has_rejects = self.problem.concatenation and self.problem.distance % 2 == 0
        return has_rejects and self.verdict.rejects(outcomes)

    def held_against(self, result: Result) -> tuple[Result, list[str]]:
        return replace(result, rows=self.verdict.rows), []

    def text(self) -> list[str]:
        return [*([f"# with {self._model}"] if self._model else []), *map(str, self.verdict.rows)]

    @staticmethod
    def summary(result: Result) -> tuple[list[str], str, list[str]]:
        lines = [
            f"total weight {result.total_weight}, heaviest row {result.heaviest_row}, "
            f"{counted(len(result.rounds), 'round')}"
        ]
        if result.objective:
            proven = result.cost == result.objective_bound
            what = "total weight" if result.objective == "weight" else "number of rounds"
            lines.append(f"the {what} is {'' if proven else 'not '}proven least at this length")
        return [], counted(len(result.rows), "row"), lines

    @staticmethod
    def table_notes(result: Result, trusts: Trusts) -> Iterator[str]:
        if result.objective:
            least = ", least" if trusts(seals.OBJECTIVE) else f", least{UNCHECKED}"
            is_least = result.cost == result.objective_bound
            yield f"{result.objective} {result.cost}{least if is_least else ''}"
