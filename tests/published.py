"""Numbers from outside this code: the paper's table, and an independent program's values."""

import json
from importlib.resources import files
from pathlib import Path

DATA = Path(__file__).parent / "data"
TABLE_SM1 = json.loads((files("btw_core.paper") / "table-sm1.json").read_text(encoding="utf-8"))[
    "rows"
]
REFERENCE = json.loads((DATA / "reference-values.json").read_text(encoding="utf-8"))


def label(case):
    keys = ("model", "epsilon", "mu", "force", "cost")
    return "-".join(f"{case[key]}" for key in keys if isinstance(case.get(key), str | float | int))
