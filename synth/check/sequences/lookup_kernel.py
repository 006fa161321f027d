"""Tries one correction on every set of faults with given outcomes."""

from synth.check.class_kernel import LEFT, WideBall, within
from synth.kernels.jit import ENDLESS, Ints, kernel
from synth.kernels.sums_kernel import Terms, Walker, next_set
from synth.kernels.words_kernel import add_row, copy_row


@kernel
def next_unserved(
    terms: Terms, walker: Walker, classes: Ints, inputs: int, ball: WideBall, scratch: Ints
) -> int:
    """The size of the next such set, which is in `walker.chosen`, or 0. The correction is last."""
    while True:
        size, internal = next_set(terms, walker, ENDLESS), 0
        if not size:
            return 0
        copy_row(scratch, LEFT, classes, len(classes) - 1)
        for place in range(size):
            add_row(scratch, LEFT, classes, walker.chosen[place])
            internal += walker.chosen[place] >= inputs
        if not within(ball, scratch, internal):
            return size
