"""The answer for a circuit or an error model that is judged by its circuit distance."""

from dataclasses import dataclass

from synth.model.words import counted


@dataclass(frozen=True)
class CircuitFault:
    """One fault of an undetected set. Layers, rounds and detectors count from 0, and lines from 1.

    `error` is a Pauli such as `X9*Z1`, or empty for a wrong readout. It follows `gate`. A hook
    leaves `spreads_to` on the data. `hook` is None where the data are not known.
    """

    text: str
    line: int | None
    detectors: tuple[int, ...]
    observables: tuple[int, ...]
    layer: int | None = None
    round: int | None = None
    gate: str = ""
    error: str = ""
    hook: bool | None = None
    spreads_to: str = ""

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class DistanceVerdict:
    """No set of fewer than `lower_bound` faults flips an observable and no detector.

    `faults` is such a set, which Stim has confirmed. `lower_bound` is None if there is none at all.
    `count` is the number of lightest sets, if that was asked and the time allowed it. The verdict
    is true if it reaches the distance that was `asked`, or with none asked if it is exact.
    """

    lower_bound: int | None
    faults: tuple[CircuitFault, ...] = ()
    asked: int | None = None
    count: int | None = None
    assumptions: tuple[str, ...] = ()

    @property
    def upper_bound(self) -> int | None:
        return len(self.faults) or None

    @property
    def is_exact(self) -> bool:
        return self.lower_bound == self.upper_bound

    @property
    def circuit_distance(self) -> int | None:
        """None unless the bounds meet."""
        return self.lower_bound if self.is_exact else None

    @property
    def fault_tolerant(self) -> bool | None:
        """None if no distance was asked, or if it lies between the bounds."""
        if self.asked is None:
            return None
        if self.lower_bound is None or self.lower_bound >= self.asked:
            return True
        return False if 0 < len(self.faults) < self.asked else None

    @property
    def observables(self) -> tuple[int, ...]:
        """Those that `faults` flip together."""
        flipped: set[int] = set()
        for fault in self.faults:
            flipped.symmetric_difference_update(fault.observables)
        return tuple(sorted(flipped))

    def __bool__(self) -> bool:
        return self.is_exact if self.asked is None else bool(self.fault_tolerant)

    @property
    def distance_text(self) -> str:
        if self.lower_bound is None:
            return "no circuit distance, since no set of its faults flips an observable unseen"
        if self.is_exact:
            return f"circuit distance {self.lower_bound}"
        if self.faults:
            return f"circuit distance from {self.lower_bound} to {self.upper_bound}"
        return f"circuit distance at least {self.lower_bound}"

    @property
    def details(self) -> list[str]:
        lines = [f"assumed: {each}" for each in self.assumptions]
        if self.count is not None:
            lines.append(f"It has {counted(self.count, 'lightest set')}.")
        if not self.faults:
            return lines
        flip = f"These {len(self.faults)} faults flip" if self.faults[1:] else "This fault flips"
        lines.append(f"{flip} an observable and no detector, as Stim confirms:")
        lines += (f"  {number}. {fault}" for number, fault in enumerate(self.faults, 1))
        hooks = [str(number) for number, fault in enumerate(self.faults, 1) if fault.hook]
        if hooks:
            which = "Faults {} are hooks" if hooks[1:] else "Fault {} is a hook"
            meaning = "a single fault that becomes an error on several data qubits"
            lines.append(f"{which.format(', '.join(hooks))}: {meaning}.")
        elif all(fault.hook is False for fault in self.faults):
            lines.append("None is a hook: each leaves an error on one data qubit at most.")
        return lines

    def __str__(self) -> str:
        return "\n".join([self.distance_text, *self.details])
