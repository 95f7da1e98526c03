"""Instructions that numba does not offer. For kernels only."""

from collections.abc import Callable
from typing import Any

import numpy as np

from .jit import Deferred


def _intrinsic(name: str) -> Any:
    def make() -> Any:
        from numba.extending import intrinsic

        from . import llvm

        return intrinsic(getattr(llvm, name))

    return Deferred(make)


# An unsigned index spares numba its check for negative ones.
at = np.uint64
# In a kernel `int` keeps a narrow type narrow, and mixing in an unsigned one makes a float.
whole: Callable[[Any], int] = np.int64  # type: ignore[assignment]
# (address, first, second): call the C function there, which takes and returns 64-bit integers.
call: Callable[[int, int, int], int] = _intrinsic("call")
# (target, to, source, start, amount): copy eight 32-bit words at once, adding `amount` to each.
copy_8_plus: Callable[[Any, int, Any, int, int], None] = _intrinsic("copy_8_plus")
# The position of the lowest set bit of a number that is not 0.
lowest_bit: Callable[[int], int] = _intrinsic("lowest_bit")
# An array's `itemsize`, as a constant that the compiler can fold.
item_size: Callable[[Any], int] = _intrinsic("item_size")
# The low and high halves of a 128-bit product.
wide_product: Callable[[Any, Any], Any] = _intrinsic("wide_product")
# Ask for `array[index]` to be brought into the cache, without waiting for it.
prefetch: Callable[[Any, int], None] = _intrinsic("prefetch")
# The condition, with a hint that it is usually false, so that registers go to the usual path.
seldom: Callable[[Any], bool] = _intrinsic("seldom")
