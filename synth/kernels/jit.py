"""What the compiled kernels share. Importing this module imports numba."""

import hashlib
import random
import sys
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core.cgutils import false_bit
from numba.extending import intrinsic
from numpy.typing import NDArray

from synth.algebra import gf2
from synth.kernels.cache import cache_for

Ints = NDArray[np.int64]
Bytes = NDArray[np.uint8]
Floats = NDArray[np.float32]
Int32s = NDArray[np.int32]
Doubles = NDArray[np.float64]
_Function = TypeVar("_Function", bound=Callable[..., Any])

WORD_BITS, HALF_WORD = 64, 32
ENDLESS = 1 << 62  # more than any count, with room to add to it
GOLDEN = -0x61C8864680B583EB  # 2^64 divided by the golden ratio, as a signed word
HASH_MULTIPLIER = 0x2545F4914F6CDD1D


@cache
def _fingerprint(folder: Path) -> str:
    """Of all that a kernel may call: those of its folder, of the folders above, and of this one."""
    own = Path(__file__)
    folders = [own.parent, folder, *(up for up in folder.parents if own.parents[1] in up.parents)]
    paths = [own, *(path for each in folders for path in sorted(each.glob("*_kernel.py")))]
    return hashlib.sha256(b"".join(path.read_bytes() for path in paths)).hexdigest()[:8]


def _compile(function: _Function, **options: object) -> _Function:
    # numba's cache misses edits to a callee in another file, and NUMBA_BOUNDSCHECK. The name makes
    # them count.
    folder = Path(sys.modules[function.__module__].__file__ or "").parent
    checks = "checked_" if numba.config.BOUNDSCHECK else ""
    function.__qualname__ += f"_{checks}{_fingerprint(folder)}"
    options |= {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
    compiled = numba.njit(**options)(function)
    if (kept := cache_for(function)) is not None:
        compiled._cache = kept  # what `cache=True` sets, which fails on a full disk
    return cast(_Function, compiled)


def kernel(function: _Function) -> _Function:
    """Compile a function that allocates nothing, and so needs no reference counts."""
    return _compile(function, nogil=True)


def inner(function: _Function) -> _Function:
    """For a function that only kernels call. With no wrapper for Python, it compiles faster."""
    return _compile(function, no_cpython_wrapper=True)


def inline(function: _Function) -> _Function:
    """The same for a small function, which is copied into its callers."""
    return _compile(function, no_cpython_wrapper=True, forceinline=True)


def _instruction(name: str, *constants: Any) -> Any:
    """The LLVM instruction of this name on 64-bit words, with constants after its arguments."""

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return getattr(builder, name)(*arguments, *constants)

    word = numba.int64
    if name in ("add", "mul"):
        return intrinsic(lambda _, first, second: (word(word, word), generate))
    return intrinsic(lambda _, only: (word(word), generate))


# numba lets LLVM assume that signed + and * never overflow. Hashes must use these.
wrapping_add: Callable[[int, int], int] = _instruction("add")
wrapping_multiply: Callable[[int, int], int] = _instruction("mul")
popcount: Callable[[int], int] = _instruction("ctpop")
trailing_zeros: Callable[[int], int] = _instruction("cttz", false_bit)  # Zero has 64.
unsigned = cast(Callable[[int], int], np.uint64)  # an unsigned index skips the wraparound test


def width_of(bits: int) -> int:
    """How many machine words hold so many bits."""
    return (bits + WORD_BITS - 1) // WORD_BITS


def random_state(generator: random.Random) -> Ints:
    """A state for `random_kernel.py`."""
    return np.array([generator.getrandbits(62)], np.int64)


def words(vectors: Sequence[int], width: int = 1) -> Ints:
    """One row of `width` machine words for each vector."""
    data = bytearray(b"".join(vector.to_bytes(8 * width, "little") for vector in vectors))
    return np.frombuffer(data, dtype=np.int64).reshape(len(vectors), width)


def from_words(row: Ints) -> int:
    """The vector that one row of `words` holds."""
    return int.from_bytes(row.tobytes(), "little")


def linear_hash(vectors: Sequence[int]) -> Ints:
    """A word for each vector, with XOR preserved. Up to rank 64 no two sums collide."""
    narrow = gf2.coordinates(vectors)
    rank = max(narrow, default=0).bit_length()
    generator = random.Random(0)
    images: list[int] = []
    span = gf2.Span()
    while len(images) < rank:
        image = generator.getrandbits(WORD_BITS)
        if len(images) >= WORD_BITS or span.add(image):
            images.append(image)
    return words([gf2.combine(images, vector) for vector in narrow]).reshape(-1)
