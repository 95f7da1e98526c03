"""The controlled Bak–Tang–Wiesenfeld sandpile on networks (Noël, Brummitt and D'Souza, 2013).

The names below are the public interface. Modules inside the package may change.
"""

from .advice import Advice, Constraints, Policy, advise
from .cost import PowerCost, TippingCost
from .errors import InputError, NoStationaryStateError, SandpileError, SolverError
from .networks.graph import Graph
from .networks.regular import random_regular_graph
from .optimum import CostCurve, cost_curve
from .risk import Catastrophe, Risk, assess
from .simulation.batches import Estimate
from .simulation.histogram import Histogram
from .simulation.result import SimulationResult
from .simulation.simulator import Simulation, simulate
from .theory.law import CascadeLaw
from .theory.models import solve
from .theory.state import State

__version__ = "0.1.0"

__all__ = [
    "Advice",
    "CascadeLaw",
    "Catastrophe",
    "Constraints",
    "CostCurve",
    "Estimate",
    "Graph",
    "Histogram",
    "InputError",
    "NoStationaryStateError",
    "Policy",
    "PowerCost",
    "Risk",
    "SandpileError",
    "Simulation",
    "SimulationResult",
    "SolverError",
    "State",
    "TippingCost",
    "advise",
    "assess",
    "cost_curve",
    "random_regular_graph",
    "simulate",
    "solve",
]
