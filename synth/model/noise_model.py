"""A machine's own error rates."""

from dataclasses import dataclass, field, fields
from numbers import Real

from synth.errors import InputError, shorten

HIGHEST_RATE = 0.5


@dataclass(frozen=True, kw_only=True)
class NoiseModel:
    """Error probabilities from 0 to 0.5, with the names and the meanings that qLDPC gives them.

    Depolarizing noise follows each one- and two-qubit gate. A readout is wrong, and a reset gives
    the opposite state, at their rates. A qubit that has nothing to do in a layer is depolarized at
    `idle_error`. In a layer with a reset or a readout, every qubit that has neither is also
    depolarized at `additional_error_waiting_for_m_or_r`. `source` is the file that it came from.

    >>> print(NoiseModel(clifford_2q_error=2e-3, idle_error=1e-4).scaled(0.5))
    clifford_2q_error=0.001,idle_error=5e-05
    """

    clifford_2q_error: float = 0.0
    clifford_1q_error: float = 0.0
    reset_error: float = 0.0
    readout_error: float = 0.0
    idle_error: float = 0.0
    additional_error_waiting_for_m_or_r: float = 0.0
    source: str = field(default="", compare=False, repr=False)

    def __post_init__(self) -> None:
        for key, rate in self.rates.items():
            is_number = isinstance(rate, Real) and not isinstance(rate, bool)
            if not (is_number and 0 <= rate <= HIGHEST_RATE):
                raise InputError(
                    f"{key} must be a probability from 0 to {HIGHEST_RATE}, "
                    f"not {shorten(repr(rate))}"
                )
            object.__setattr__(self, key, float(rate))

    def __str__(self) -> str:
        """As `--noise-model` takes it in place of a file."""
        given = [f"{key}={rate!r}" for key, rate in self.rates.items() if rate]
        return ",".join(given) or "clifford_2q_error=0"

    @property
    def rates(self) -> dict[str, float]:
        """Each rate by its key."""
        return {key: getattr(self, key) for key in NOISE_KEYS}

    @property
    def nominal_rate(self) -> float:
        """The p of tables and plots: that of two-qubit gates, or the highest if theirs is 0."""
        return self.clifford_2q_error or max(self.rates.values())

    def scaled(self, factor: float) -> "NoiseModel":
        """With every rate multiplied by the factor."""
        rates = {key: float(f"{rate * factor:.12g}") for key, rate in self.rates.items()}
        return NoiseModel(**rates, source=self.source)


NOISE_KEYS = tuple(each.name for each in fields(NoiseModel) if each.compare)
