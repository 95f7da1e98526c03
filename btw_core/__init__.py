"""The controlled Bak–Tang–Wiesenfeld sandpile on networks.

Grains are dropped on the nodes of a graph, one at a time. A node is *full*, or at capacity, when it
holds one grain fewer than it has links. One more grain makes it *topple*: it sends a grain along
each link, where the grain is lost with chance ε. The topplings that follow one drop are a
*cascade*, and a drop that topples nothing is *quiet*. A controller sets μ, the chance that a drop
starts a cascade.

The model is from P.-A. Noël, C. D. Brummitt and R. M. D'Souza, *Controlling Self-Organizing
Dynamics on Networks Using Models that Self-Organize* (2013), <https://arxiv.org/abs/1305.1877>.
Sections and equations numbered "SM" are in its supplement.

docs/python.md covers NetworkX, pandas and figures.

The names in `btw_core.__all__` are the public interface. The modules inside the package may change.
"""

from .advice.model_costs import Advice, advise, cost_curve
from .advice.option import Option
from .advice.plan import LinkPlan, PlanChances, ProtectionPlan
from .advice.planner import plan_protection
from .advice.question import Constraints
from .advice.recommendation import Recommendation
from .advice.rewiring import plan_links
from .advice.runner import recommend
from .advice.search import CostCurve, Policy
from .balance import NodeRisk, node_risk
from .changes import Change
from .control import Control
from .errors import InputError, NoStationaryStateError, SandpileError, SolverError
from .measures.catastrophe import Catastrophe
from .measures.cost import PowerCost, TippingCost
from .measures.estimate import Estimate
from .measures.sourced import Sourced
from .measures.units import Units
from .networks.convert import as_network
from .networks.families import generate_network
from .networks.graph import Graph
from .networks.network import Network
from .networks.reading import AmbiguousFileError, read_network
from .networks.regular import random_regular_graph
from .protection import Protection
from .records.fitting import RecordFit, fit_record
from .records.reading import read_record
from .records.record import Record
from .simulation.histogram import Histogram
from .simulation.result import SimulationResult
from .simulation.simulator import Simulation, simulate
from .system import System
from .theory.law import CascadeLaw
from .theory.models import solve
from .theory.risk import Risk, assess
from .theory.state import State

__version__ = "0.3.0"

__all__ = [
    "Advice",
    "AmbiguousFileError",
    "CascadeLaw",
    "Catastrophe",
    "Change",
    "Constraints",
    "Control",
    "CostCurve",
    "Estimate",
    "Graph",
    "Histogram",
    "InputError",
    "LinkPlan",
    "Network",
    "NoStationaryStateError",
    "NodeRisk",
    "Option",
    "PlanChances",
    "Policy",
    "PowerCost",
    "Protection",
    "ProtectionPlan",
    "Recommendation",
    "Record",
    "RecordFit",
    "Risk",
    "SandpileError",
    "Simulation",
    "SimulationResult",
    "SolverError",
    "Sourced",
    "State",
    "System",
    "TippingCost",
    "Units",
    "advise",
    "as_network",
    "assess",
    "cost_curve",
    "fit_record",
    "generate_network",
    "node_risk",
    "plan_links",
    "plan_protection",
    "random_regular_graph",
    "read_network",
    "read_record",
    "recommend",
    "simulate",
    "solve",
]
