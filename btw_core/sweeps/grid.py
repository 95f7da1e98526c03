"""A sweep's cells, and how one is run."""

import hashlib
import itertools
import math
from collections.abc import Callable
from dataclasses import asdict, astuple, dataclass, field, replace
from typing import Any

from btw_core import __version__
from btw_core.control import Aim, Control
from btw_core.errors import InputError
from btw_core.jobs import Job
from btw_core.measures.cost import Cost
from btw_core.networks.families import Recipe
from btw_core.networks.network import Network, data_of, fingerprint
from btw_core.parameters import INSPECT, Quantity
from btw_core.protection import Protection
from btw_core.rules.own import OwnRule
from btw_core.rules.rule import Rule
from btw_core.simulation.result import SimulationResult
from btw_core.simulation.runs import Run
from btw_core.system import LEFT_ALONE, Intervention, System

Row = dict[str, Any]
_MOST_CELLS = 1_000_000


@dataclass(frozen=True)
class Cell:
    """One simulation. `recipe` is `None` for a network that came from a file."""

    network: str
    recipe: Recipe | None
    epsilon: float
    intervention: Intervention
    replica: int
    seed: int
    drops: int
    cost: Cost
    of: str
    version: str = __version__


@dataclass(frozen=True)
class Grid:
    """The lists of settings to combine. `networks` maps a name to a recipe or a fixed network.

    Each cell builds its own graph from a recipe, with the cell's seed. `mus` and `forces` are
    the controls, each taken with every aim, and `rules` are further controls. `interventions` add
    to them all by a network's name.
    """

    networks: dict[str, Recipe | Network]
    epsilons: list[float]
    mus: list[float | None]
    replicas: int
    seed: int
    drops: int
    cost: Cost
    forces: list[float] = field(default_factory=list)
    aims: list[Aim] = field(default_factory=lambda: [Aim.RANDOM])
    inspects: list[int] = field(default_factory=list)
    of: str = Quantity.SIZE
    interventions: dict[str, Intervention] = field(default_factory=dict)
    rules: list[Rule | OwnRule] = field(default_factory=list)

    def settings(self) -> dict[str, Any]:
        """Every setting that affects the results, as stored in the sweep's manifest."""
        given = self.interventions.items()
        return {
            "seed": self.seed,
            "network": {name: _identity(network) for name, network in self.networks.items()},
            "epsilon": self.epsilons,
            "mu": self.mus,
            "replicas": self.replicas,
            "cascades": self.drops,
            "cost": {self.cost.name: asdict(self.cost)},
            "force": self.forces,
            "aim": self.aims,
            "inspect": self.inspects,
            "protect": {name: _digest(i.protection) for name, i in given if i.protection.nodes},
            "of": self.of,
            "changes": {
                name: [list(astuple(c)) for c in i.changes] for name, i in given if i.changes
            },
            "controller": list(map(str, self.rules)),  # Of a function, only its name and hash.
        }

    def controls(self) -> list[Control]:
        """Each μ and force with each aim, and then each rule."""
        return [*self._aimed_controls(), *(Control(rule=rule) for rule in self.rules)]

    def _aimed_controls(self) -> list[Control]:
        """No control has nothing to aim, so beside other controls it is run once, as a baseline."""
        plain = [*(Control(mu=mu) for mu in self.mus), *(Control(force=f) for f in self.forces)]
        if self.aims == [Aim.RANDOM]:
            return plain
        return list(
            dict.fromkeys(
                control
                if aim is Aim.RANDOM or (control == Control() and len(plain) + len(self.rules) > 1)
                else replace(control, aim=aim, inspect=inspect)
                for control in plain
                for aim in self.aims
                for inspect in self.inspects or [int(INSPECT.default)]
            )
        )

    def cells(self) -> list[Cell]:
        """Every combination of the settings, in the order of the rows of results.csv."""
        identities = self.settings()["network"]
        axes = (self.networks, self.epsilons, self.controls(), range(1, self.replicas + 1))
        if math.prod(map(len, axes)) > _MOST_CELLS:
            raise InputError(f"A sweep may have at most {_MOST_CELLS:,} cells.")
        cells = []
        for name, epsilon, control, replica in itertools.product(*axes):
            # Stored cells are known by their seed, so this text is part of the format.
            key = self.seed, identities[name], epsilon, control.mu, replica
            extra: tuple[object, ...] = (str(control.rule),) if control.rule else ()
            if not extra and control != Control(control.mu):
                extra = control.force, control.aim, control.inspect
            seed = int.from_bytes(hashlib.sha256(repr((*key, *extra)).encode()).digest()[:4])
            network, given = self.networks[name], self.interventions.get(name, LEFT_ALONE)
            recipe = replace(network, seed=seed) if isinstance(network, Recipe) else None
            settings = replica, seed, self.drops, self.cost, self.of
            cells.append(Cell(name, recipe, epsilon, given.with_control(control), *settings))
        return cells


def run_cell(
    cell: Cell,
    network: Network | None,
    cancelled: Callable[[], bool] = bool,
    report: Callable[[float], object] = lambda share: None,
) -> Row | None:
    """The cell's row, or `None` if it was cancelled. `network` is for a cell without a recipe."""
    if cell.version != __version__:
        raise InputError(f"A worker has version {__version__}, and the sweep needs {cell.version}.")
    network = cell.recipe.build() if cell.recipe else network
    assert network is not None
    job = Job(Run(System.of(network), cell.epsilon, cell.intervention, cell.seed, drops=cell.drops))
    while not job.advance():
        if cancelled():
            return None
        report(job.progress.share)
    assert job.progress.result is not None
    return _row(cell, job.progress.result)


def _row(cell: Cell, result: SimulationResult) -> Row:
    control, protection = cell.intervention.control, cell.intervention.protection
    row: Row = {"network": cell.network, "nodes": result.nodes, "epsilon": cell.epsilon}
    row |= {"mu": control.mu, "replica": cell.replica, "seed": cell.seed, "cascades": cell.drops}
    means = {f"mean_{of}": result.mean(of) for of in ("size", "area", "duration", "damage")}
    estimates = {"realised_mu": result.mu, "at_capacity": result.at_capacity, **means}
    for name, estimate in (estimates | {"cost": result.cost(cell.cost, cell.of)}).items():
        row |= {name: estimate.value, f"{name}_error": estimate.error}
    phi = result.phi
    seen = phi is not None and not math.isnan(phi.value[-1, -1])
    row["phi_full"], row["phi_full_error"] = (
        (float(phi.value[-1, -1]), float(phi.error[-1, -1])) if phi and seen else (None, None)
    )
    row |= {"largest_size": result.largest_size, "fallback_drops": result.fallback_drops}
    protected = len(protection.nodes)
    row |= {"force": control.force, "aim": control.aim, "inspect": control.inspect}
    row |= {"protected": protected, "shed": protection.shed if protected else None}
    row |= {
        "of": str(cell.of),
        "settled": result.settled,
        "changes": len(cell.intervention.changes),
        "controller": control.rule and str(control.rule),
    }
    return row | {"tail_seen": result.has_seen_tail(cell.cost, cell.of)}


def _digest(protection: Protection) -> str:
    nodes = hashlib.sha256(repr(protection.nodes).encode()).hexdigest()[:16]
    return f"{len(protection.nodes)} nodes ({nodes}) that shed {protection.shed!r}"


def _identity(network: Recipe | Network) -> str:
    if isinstance(network, Recipe):
        return str(network)
    arrays = (network.graph.offsets, network.graph.neighbours)
    wiring = hashlib.sha256(b"".join(array.astype("<i4").tobytes() for array in arrays)).hexdigest()
    return f"{wiring} with the data {fingerprint(network)}" if data_of(network) else wiring
