"""The command that compiles ahead."""

from synth.cli import display
from synth.kernels import compiling


def compile() -> int:
    """Compile every kernel now, so that no later run waits for it. It takes about a minute."""
    from synth.precompile import compile_kernels  # loads numba

    compile_kernels()
    display.say(f"The kernels are ready. Compiling took {compiling.take_seconds():.0f} s.")
    return 0
