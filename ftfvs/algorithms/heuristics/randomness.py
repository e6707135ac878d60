"""Random numbers for compiled code, from a linear congruential generator: the same on every machine."""

import math

import numpy as np

from ftfvs.algorithms.jit import borrowing, inner
from ftfvs.instance import Floats, Ints

NOISES = 4096


def seeded(seed: int) -> Ints:
    """The generator's state."""
    return np.array([seed % 2**63], dtype=np.int64)


@borrowing
def draw_bits(state: Ints) -> int:
    """40 random bits."""
    state[0] = state[0] * 6364136223846793005 + 1442695040888963407
    return int((state[0] >> 24) & 0xFFFFFFFFFF)


@borrowing
def uniform(state: Ints) -> float:
    """A number in (0, 1]."""
    return (draw_bits(state) + 1) / 2**40


@inner
def exponential_noise(temperature: float, state: Ints) -> Floats:
    """A table of the rises in cost that Metropolis's rule accepts. Reading it is cheaper than a logarithm."""
    noise = np.empty(NOISES)
    for index in range(NOISES):
        noise[index] = -temperature * math.log((index + uniform(state)) / NOISES)
    return noise
