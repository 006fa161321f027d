"""The matrices of the standard gates on one and two qubits. The first qubit is the highest bit."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy import pi
from numpy.typing import NDArray

Matrix = NDArray[np.complex128]


def _matrix(*rows: list[complex]) -> Matrix:
    return np.array(rows, dtype=np.complex128)


def tensor(first: Matrix, second: Matrix) -> Matrix:
    return (first[:, None, :, None] * second[None, :, None, :]).reshape(4, 4)


ID, X, Z = _matrix([1, 0], [0, 1]), _matrix([0, 1], [1, 0]), _matrix([1, 0], [0, -1])
Y, H = _matrix([0, -1j], [1j, 0]), _matrix([1, 1], [1, -1]) / 2**0.5
_XX, _YY, _ZZ = (tensor(pauli, pauli) for pauli in (X, Y, Z))
SWAP = _matrix([1, 0, 0, 0], [0, 0, 1, 0], [0, 1, 0, 0], [0, 0, 0, 1])
_ISWAP = _matrix([1, 0, 0, 0], [0, 0, 1j, 0], [0, 1j, 0, 0], [0, 0, 0, 1])


def controlled(gate: Matrix, on: int = 1) -> Matrix:
    acts = _matrix([1 - on, 0], [0, on])
    return tensor(acts, gate) + tensor(ID - acts, ID)


def _rotation(axis: Matrix, angle: float) -> Matrix:
    turned: Matrix = np.cos(angle / 2) * np.eye(len(axis)) - 1j * np.sin(angle / 2) * axis
    return turned


def _phase(angle: float) -> Matrix:
    return _matrix([1, 0], [0, np.exp(1j * angle)])


def _u(theta: float, phi: float, lam: float) -> Matrix:
    return _phase(phi) @ _rotation(Y, theta) @ _phase(lam)


def _r(theta: float, phi: float) -> Matrix:
    return _rotation(np.cos(phi) * X + np.sin(phi) * Y, theta)


def _xx_yy_zz(xx: float, yy: float, zz: float) -> Matrix:
    return _rotation(_XX, xx) @ _rotation(_YY, yy) @ _rotation(_ZZ, zz)


class Standard(NamedTuple):
    qubits: int
    angles: int
    matrix: Callable[..., Matrix]


def _fixed(matrix: Matrix) -> Standard:
    return Standard(len(matrix) // 2, 0, lambda: matrix)


def _about(axis: Matrix) -> Standard:
    return Standard(len(axis) // 2, 1, lambda angle: _rotation(axis, angle))


def _with_control(gate: Standard) -> Standard:
    return Standard(2, gate.angles, lambda *angles: controlled(gate.matrix(*angles)))


# The tools agree on the global phases of these, which a control would bring out.
CONTROLLABLE = {
    "id": _fixed(ID),
    "x": _fixed(X),
    "y": _fixed(Y),
    "z": _fixed(Z),
    "h": _fixed(H),
    "s": _fixed(_phase(pi / 2)),
    "sdg": _fixed(_phase(-pi / 2)),
    "t": _fixed(_phase(pi / 4)),
    "tdg": _fixed(_phase(-pi / 4)),
    "sx": _fixed(H @ _phase(pi / 2) @ H),
    "p": Standard(1, 1, _phase),
    "rx": _about(X),
    "ry": _about(Y),
    "rz": _about(Z),
}
STANDARD = CONTROLLABLE | {
    "sxdg": _fixed(_rotation(X, -pi / 2)),
    "u0": Standard(1, 1, lambda _: ID),
    "u1": Standard(1, 1, _phase),
    "u2": Standard(1, 2, lambda phi, lam: _u(pi / 2, phi, lam)),
    "u3": Standard(1, 3, _u),
    "r": Standard(1, 2, _r),
    "swap": _fixed(SWAP),
    "iswap": _fixed(_ISWAP),
    "dcx": _fixed(SWAP @ controlled(X) @ SWAP @ controlled(X)),
    "ecr": _fixed(tensor(X, ID) @ _rotation(tensor(Z, X), pi / 2)),
    "rxx": _about(_XX),
    "ryy": _about(_YY),
    "rzz": _about(_ZZ),
    "rzx": _about(tensor(Z, X)),
    "ZZ": _fixed(_rotation(_ZZ, pi / 2)),
    "Rxxyyzz": Standard(2, 3, _xx_yy_zz),
    "cu": Standard(2, 4, lambda *angles: controlled(np.exp(1j * angles[3]) * _u(*angles[:3]))),
}
STANDARD |= {
    f"c{name}": _with_control(STANDARD[name])
    for name in ("x", "y", "z", "h", "s", "sdg", "sx", "p", "rx", "ry", "rz", "u1", "u3")
}
_OTHER_NAMES = {"U": "u3", "u": "u3", "CX": "cx", "phase": "p", "cphase": "cp"}
_OTHER_NAMES |= {"Rz": "rz", "U1q": "r", "RZZ": "rzz"}  # Quantinuum's
_OTHER_NAMES |= {"zzmax": "ZZ", "iswapmax": "iswap", "yyphase": "ryy", "tk2": "Rxxyyzz"}  # pytket's
STANDARD |= {other: STANDARD[name] for other, name in _OTHER_NAMES.items()}
