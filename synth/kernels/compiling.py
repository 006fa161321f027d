"""Tells whoever asks when kernels start and stop compiling. It does not import numba."""

from collections.abc import Callable

listeners: list[Callable[[bool], None]] = []
