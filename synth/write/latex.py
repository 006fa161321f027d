"""A sequence as an array for a paper."""

from synth.check.verdict import Verdict
from synth.write.escaping import latex_text
from synth.write.words import problem_title


def latex_array(verdict: Verdict) -> str:
    """For math mode, with no package. A minus sign has a column of its own, as in the paper."""
    lines = [
        " & ".join(["-" * row.negative, *row.letters]).strip() + r" \\" for row in verdict.rows
    ]
    return "\n".join(
        [
            f"% {latex_text(problem_title(verdict.problem))}",
            rf"\begin{{array}}{{r{'c' * verdict.problem.code.n}}}",
            *lines,
            r"\end{array}",
            "",
        ]
    )
