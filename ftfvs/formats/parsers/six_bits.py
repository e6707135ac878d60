"""The alphabet of graph6 and sparse6: a character is 63 plus six bits."""

import numpy as np
from numpy.typing import NDArray

_BIAS = 63


def decode_bits(code: str) -> NDArray[np.uint8]:
    values = np.frombuffer(code.encode(), np.uint8) - np.uint8(_BIAS)
    return np.unpackbits(values[:, None], axis=1)[:, 2:].ravel()


def encode_bits(bits: NDArray[np.uint8]) -> str:
    values = (np.packbits(bits.reshape(-1, 6), axis=1) >> 2) + _BIAS
    return values.astype(np.uint8).tobytes().decode()


def decode_order(code: str) -> tuple[int, str] | None:
    """The number of vertices, in one, three or six characters, and what follows it."""
    start, end = (2, 8) if code.startswith("~~") else (1, 4) if code.startswith("~") else (0, 1)
    if len(code) < end:
        return None
    n = 0
    for character in code[start:end]:
        n = n << 6 | ord(character) - _BIAS
    return n, code[end:]


def encode_order(n: int) -> str:
    prefix, length = ("", 1) if n <= 62 else ("~", 3) if n <= 258047 else ("~~", 6)
    return prefix + "".join(chr(_BIAS + (n >> 6 * place & 63)) for place in reversed(range(length)))
