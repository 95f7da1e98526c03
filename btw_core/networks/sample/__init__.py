"""A made-up regional grid, for trying loads, values and regions without a file of one's own."""

from dataclasses import replace
from functools import cache
from importlib.resources import files

from ..choosing import Choices, chosen
from ..joining import joined
from ..network import Network
from ..node_table import read_node_table
from ..reading import Options, read_bytes

SAMPLE = "sample"
SOURCE = "A made-up regional grid: its places, lines and megawatts are all invented"


@cache
def sample_grid() -> Network:
    """With its load, value and regions chosen. scripts/sample_grid.py makes its two files."""
    folder = files(__name__)
    lines = read_bytes((folder / "lines.csv").read_bytes(), Options())
    network = joined(lines, read_node_table((folder / "buses.csv").read_bytes()))
    choices = Choices(load="Load (MW)", value="Value (MW)", region="Region")
    return replace(chosen(network, choices), source=SOURCE, remarks=())
