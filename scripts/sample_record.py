"""Write the made-up grid's made-up record of outages: `python -m scripts.sample_record`.

The grid takes a drop each week for twenty years, and its operator reports what reaches the floor.
"""

import random
from datetime import date, timedelta

from btw_core.networks.network import data_of
from btw_core.networks.sample import sample_grid
from btw_core.simulation.trace import TracedPile
from scripts.sample_grid import FOLDER

EPSILON, FLOOR, SEED = 0.04, 300, 1
START, WEEKS, BURN_IN = date(2005, 1, 1), 1043, 20_000


def text() -> str:
    """The content of outages.csv."""
    grid, generator = sample_grid(), random.Random(SEED)
    data, pile = data_of(grid), TracedPile(grid.graph, (grid.graph.degrees - 1).tolist())
    assert data.load is not None
    assert data.value is not None
    roots = generator.choices(range(grid.graph.nodes), data.load.tolist(), k=BURN_IN + WEEKS)
    rows = [
        f"Made-up outages of {FLOOR} MW or more on the sample grid. None of them is real.",
        "Date,Began at,Load lost (MW)",
    ]
    for week, root in enumerate(roots, -BURN_IN):
        waves = pile.drop_on(root, EPSILON, generator).waves
        lost = data.value[sorted({node for wave in waves for node in wave.toppled})].sum()
        if week >= 0 and lost >= FLOOR:
            day = START + timedelta(weeks=week, days=generator.randrange(7))
            rows.append(f"{day},{grid.name(root)},{lost:.1f}")
    return "\n".join(rows) + "\n"


if __name__ == "__main__":
    (FOLDER / "outages.csv").write_text(text(), encoding="utf-8", newline="")
