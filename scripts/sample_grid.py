"""Write the made-up regional grid in btw_core/networks/sample. Nothing in it is real.

Run `python -m scripts.sample_grid`. Towns cluster around five cities. A spanning tree gives the
radial spurs, short lines close loops within each region, and a few corridors join the cities.
"""

import csv
from itertools import pairwise, product
from pathlib import Path

import numpy as np
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial import Delaunay, distance

from btw_core._arrays import Floats

FOLDER = Path(__file__).parents[1] / "btw_core" / "networks" / "sample"
NODES, LOOPS, SEED = 300, 85, 7
# Each region's city, in km east and north of ORIGIN, and its share of the towns.
REGIONS = {
    "Midvale": (0, 0, 0.28),
    "Northmoor": (-15, 105, 0.17),
    "Eastmarch": (125, 30, 0.2),
    "Southshore": (45, -95, 0.2),
    "Westfold": (-115, -30, 0.15),
}
CORRIDORS = ((0, 1), (0, 2), (0, 3), (0, 4), (2, 3))
ORIGIN, KM_A_DEGREE = (-19.0, 52.0), 111.2  # In the open Atlantic, so that it is nobody's grid.
STARTS = (
    "Ael Brin Cael Dorv Elm Fenn Garv Hesk Ith Jorl Kesh Lorn Marv Nesk Orl Pell Quen Rusk Sael "
    "Torv Ulm Vesk Wren Yarl Zell"
)
ENDS = "aby acre amere ards aven ecombe eford eholt emoor erton ewick idale iston ithorpe owick"

Lines = dict[tuple[int, int], int]  # Ratings by ends.


def towns(random: np.random.Generator) -> Floats:
    """The cities first, and no two places within 5 km."""
    cities = np.array(list(REGIONS.values()))
    places = list(cities[:, :2])
    while len(places) < NODES:
        city = random.choice(cities, p=cities[:, 2])[:2]
        place = city + random.normal(size=2) * random.choice([16, 34])
        if distance.cdist([place], places).min() > 5:
            places.append(place)
    return np.array(places)


def lines(places: Floats, region: list[int], random: np.random.Generator) -> Lines:
    """Ratings are in MW, and highest on the corridors."""
    lengths = distance.cdist(places, places)
    near = np.zeros_like(lengths)
    for triangle in Delaunay(places).simplices:
        near[np.ix_(triangle, triangle)] = lengths[np.ix_(triangle, triangle)]
    tree = sorted(
        (min(ends), max(ends)) for ends in zip(*minimum_spanning_tree(near).nonzero(), strict=False)
    )
    found = {(int(a), int(b)): int(random.choice([120, 120, 180])) for a, b in tree}
    spare = [(a, b) for a, b in np.argwhere(np.triu(near)).tolist() if (a, b) not in found]
    spare = [(a, b) for a, b in spare if region[a] == region[b]]
    spare.sort(key=lambda ends: lengths[ends] * random.uniform(0.4, 1.6))
    found |= {ends: int(random.choice([180, 250])) for ends in spare[:LOOPS]}
    for city in range(len(REGIONS)):
        found |= {(city, int(town)): 400 for town in np.argsort(lengths[city])[1:6] if town > city}
    for a, b in CORRIDORS:
        points = np.linspace(places[a], places[b], 5)
        stops = list(dict.fromkeys(distance.cdist(points, places).argmin(axis=1).tolist()))
        found |= {(min(ends), max(ends)): 900 for ends in pairwise(stops)}
    return found


def tables() -> dict[str, list[list[object]]]:
    """The rows of each file."""
    random = np.random.default_rng(SEED)
    places = towns(random)
    to_city = distance.cdist(places, places[: len(REGIONS)])
    region = to_city.argmin(axis=1).tolist()
    names = random.permutation([a + b for a, b in product(STARTS.split(), ENDS.split())]).tolist()
    load = random.lognormal(2.2, 0.7, NODES) * (1 + 3 * np.exp(-to_city.min(axis=1) / 12))
    # Some towns feed works or hospitals, whose loss counts for more than their usual load.
    value = load * random.choice([1, 3], NODES, p=[0.9, 0.1])
    degrees = ORIGIN + places / KM_A_DEGREE / (np.cos(np.radians(ORIGIN[1])), 1)
    buses: list[list[object]] = [
        [names[v], [*REGIONS][region[v]], f"{load[v]:.1f}", f"{value[v]:.1f}"]
        + [f"{angle:.4f}" for angle in degrees[v]]
        for v in range(NODES)
    ]
    links: list[list[object]] = [
        [names[a], names[b], rating, f"{np.linalg.norm(places[a] - places[b]):.1f}"]
        for (a, b), rating in sorted(lines(places, region, random).items())
    ]
    return {
        "buses.csv": [
            ["Name", "Region", "Load (MW)", "Value (MW)", "Longitude", "Latitude"],
            *buses,
        ],
        "lines.csv": [["From", "To", "Rating (MW)", "Length (km)"], *links],
    }


if __name__ == "__main__":
    for name, rows in tables().items():
        with (FOLDER / name).open("w", encoding="utf-8", newline="") as file:
            file.write("# Made up by scripts/sample_grid.py. No place or figure here is real.\n")
            csv.writer(file, lineterminator="\n").writerows(rows)
