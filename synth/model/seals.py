"""Checksums that tie each claim of a result to the problem that it was established for.

A solver's refutation leaves nothing to check again. Its seal shows that neither the claim nor the
problem has changed since. That catches an edit or a mix-up, and not a forger. Stored files depend
on what is hashed here, so it must never change.
"""

import hashlib
import json
from collections.abc import Iterable
from dataclasses import replace
from functools import cache

from synth.model.result import Evidence, Result

ROWS, BOUND, OBJECTIVE, ORBIT, RATE = "rows", "bound", "objective", "orbit", "rate"


def bound_name(evidence: Evidence) -> str:
    return f"{BOUND} {evidence.errors}"


def _claims(result: Result) -> dict[str, object]:
    claims: dict[str, object] = {
        bound_name(each): [each.bound, each.kind, each.reason, dict(each.data)]
        for each in result.evidence
    }
    if result.found:
        claims[ROWS] = [result.rows, [sorted(tree.items()) for tree in result.trees]]
        if result.program:
            claims[ROWS] = [result.program.digest, result.gate_costs]
        if result.repeated:
            claims[ROWS] = [claims[ROWS], result.period, result.circuit_distance]
        if result.rate is not None:
            conditions = (result.discards, result.noise_model and result.noise_model.rates)
            claims[RATE] = [result.rate, claims[ROWS], *(c for c in conditions if c is not None)]
        if result.objective_bound is not None:
            claims[OBJECTIVE] = [result.objective, result.objective_bound, result.length]
        if "checked" in result.job:
            claims[ORBIT] = [result.job["checked"], claims[ROWS]]
    return claims


def expected_seals(result: Result) -> dict[str, str]:
    """The seal that each claim would have, by its name."""
    p = result.problem
    subject = [
        *(p.code.stabilizers, p.code.blocks, p.errors, p.distance, p.weight, p.rows, p.max_weight),
        *(p.measure, p.correction, p.strict, p.concatenation, p.budget, result.adaptive),
        *p.code.gauge,
        *([str(result.circuit)] if result.circuit else []),
        *(["gates", result.ancillas] if result.gates else []),
        *(["repeated"] if result.repeated else []),
    ]

    def seal(name: str, claim: object) -> str:
        text = json.dumps([subject, name, claim], default=cache(str), sort_keys=True)
        return hashlib.sha256(text.encode()).hexdigest()[:16]

    return {name: seal(name, claim) for name, claim in _claims(result).items()}


def intact(result: Result) -> set[str]:
    """The names of the claims that match their seals."""
    return {name for name, seal in expected_seals(result).items() if result.seals.get(name) == seal}


def sealed(result: Result, names: Iterable[str] | None = None) -> Result:
    """With seals on these claims alone, or on all. The caller has established them."""
    seals = expected_seals(result)
    kept = seals.keys() if names is None else set(names)
    return replace(result, seals={name: seal for name, seal in seals.items() if name in kept})
