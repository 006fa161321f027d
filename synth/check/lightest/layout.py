"""Lays out faults for the compiled searches."""

from collections.abc import Sequence
from itertools import chain

import numpy as np

from synth.check.lightest.effects import Effect
from synth.check.lightest.sets_kernel import Faults
from synth.kernels.jit import WORD_BITS, width_of
from synth.kernels.sums import bit_hashes, bloom_of_sums

_PASSES_ALL = np.full(1, -1, np.int64)


def laid_out(effects: Sequence[Effect], firsts: Sequence[int]) -> Faults:
    """A set may start at any of `firsts`. The detectors are numbered anew, in their order."""
    flat = np.fromiter(chain.from_iterable(effects), np.int64)
    owners = np.repeat(np.arange(len(effects)), [*map(len, effects)])
    is_detector = flat >= 0
    flipped, bits = np.unique(flat[~is_detector], return_inverse=True)
    observables = np.zeros((len(effects), width_of(len(flipped))), np.int64)
    places = owners[~is_detector], bits // WORD_BITS
    np.bitwise_or.at(observables, places, np.int64(1) << bits % WORD_BITS)
    owners = owners[is_detector]
    detectors, fired, choices = np.unique(flat[is_detector], False, True, True)
    hashes = np.zeros(len(effects), np.int64)
    np.bitwise_xor.at(hashes, owners, bit_hashes(1 << len(detectors).bit_length())[fired])
    widths = np.bincount(owners, minlength=len(effects))
    listed = np.append(owners[np.argsort(fired, kind="stable")], np.array(firsts, np.int64))
    return Faults(
        fired=fired.astype(np.int32),
        fired_from=np.append(0, np.cumsum(widths)),
        observables=observables,
        listed=listed.astype(np.int32),
        listed_from=np.cumsum(np.concatenate(([0], choices, [len(firsts)]))),
        hashes=hashes[listed],
        widest_from=np.append(np.maximum.accumulate(widths[::-1])[::-1], 0),
        singles=bloom_of_sums(hashes, 1),
        pairs=_PASSES_ALL,
        triples=_PASSES_ALL,
    )


def with_filter(faults: Faults, terms: int) -> Faults:
    """With the Bloom filter of the sums of two faults, or of three."""
    hashes = np.zeros(len(faults.observables), np.int64)
    hashes[faults.listed] = faults.hashes
    bloom = bloom_of_sums(hashes, terms)
    return faults._replace(pairs=bloom) if terms == 2 else faults._replace(triples=bloom)
