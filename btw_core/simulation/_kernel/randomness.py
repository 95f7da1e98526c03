"""Random numbers as hashed counters, so that any of them can be drawn early."""

import math

import numpy as np
from numpy.typing import NDArray

from btw_core._numba.intrinsics import seldom, whole, wide_product
from btw_core._numba.jit import inlined

from .memory import Rules

_GAP_BITS = 12


def gap_table(log_keep: float) -> NDArray[np.int8]:
    """The grains before a loss, by a random word's first bits; -1 where the rest of it matters."""
    bounds = np.maximum(np.arange(2**_GAP_BITS + 1) / 2**_GAP_BITS, 1e-300)
    gaps = np.floor(np.log(bounds) / log_keep)
    return np.where((gaps[:-1] == gaps[1:]) & (gaps[1:] < 128), gaps[1:], -1).astype(np.int8)


@inlined
def grains_before_loss(rules: Rules, number: int) -> int:
    """A geometric random number, which spares drawing one for each grain."""
    word = hashed(number)
    known = rules.gaps[word >> np.uint64(64 - _GAP_BITS)]
    if seldom(known < 0):
        chance = whole(word >> np.uint64(11) | np.uint64(1)) * 2.0**-53
        return int(math.log(chance) / rules.log_keep)
    return whole(known)


@inlined
def threshold(chance: float) -> np.uint64:
    """A random word falls below this with that chance."""
    return np.uint64(0xFFFFFFFFFFFFFFFF) if chance >= 1 else np.uint64(max(chance, 0.0) * 2.0**64)


@inlined
def below(number: int, limit: int) -> int:
    """A random whole number from 0 to `limit` − 1."""
    return whole(wide_product(hashed(number), np.uint64(limit))[1])


@inlined
def hashed(number: int) -> np.uint64:
    """That output of Wang Yi's wyrand."""
    word = np.uint64(number) * np.uint64(0xA0761D6478BD642F)
    low, high = wide_product(word, word ^ np.uint64(0xE7037ED1A0B428DB))
    return np.uint64(low ^ high)
