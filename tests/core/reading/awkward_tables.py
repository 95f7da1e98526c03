"""Small files that take minutes unless a reader's time is linear. Each holds a star of 10,000."""

_LEAVES = [f"n{node}" for node in range(1, 10_001)]
_STAR = "".join(f"n0,{leaf}\n" for leaf in _LEAVES)
_SPACED = _STAR.replace(",", " ")

AWKWARD = {
    "many short rows": _SPACED * 5,
    "a long run of spaces": _SPACED.replace(" ", " " * 190_000, 1),
    "the same after arrows": _STAR.replace(",", " -> ") + " " * 500_000,
    "one wide row": _STAR.replace("\n", ",note" * 15_000 + "\n", 1) + _STAR * 3,
    "a matrix with short rows": f",n0,{','.join(_LEAVES)}\nn0\n" + ",1\n".join([*_LEAVES, ""]),
}
