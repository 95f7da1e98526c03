"""Running a study to its end."""

from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from threading import Event
from typing import Any

from btw_core.errors import InputError
from btw_core.jobs import Job, Task
from btw_core.measures.catastrophe import Catastrophe
from btw_core.measures.cost import Cost, PowerCost
from btw_core.networks.graph import Graph
from btw_core.networks.network import Network
from btw_core.parameters import (
    ADD,
    CUT,
    DROPS,
    HORIZON,
    LINK_PRICE,
    NODE_PRICE,
    SEED,
    SHED,
    THREADS,
    Quantity,
    quoted,
)
from btw_core.simulation.simulator import SIMULATED_EPSILON
from btw_core.system import System

from .question import PROTECTED_COUNT, Constraints, Question
from .recommendation import Recommendation
from .run_cache import Effort, RunCache
from .study import Study


class StudyInterrupted(KeyboardInterrupt):
    """Ctrl+C, with the `study` of the runs that had ended."""

    def __init__(self, study: Study) -> None:
        super().__init__()
        self.study = study


def recommend(
    network: Network | Graph | System,
    epsilon: float,
    cost: Cost | None = None,
    constraints: Constraints | None = None,
    *,
    threshold: float | None = None,
    horizon: int = int(HORIZON.default),
    of: str = Quantity.SIZE.value,
    count: int = int(PROTECTED_COUNT.default),
    shed: float = SHED.default,
    node_price: float | None = None,
    aiming: bool = True,
    seed: int = 1,
    drops: int | None = None,
    threads: int = 2,
    add: int = 0,
    cut: int = 0,
    link_price: float | None = None,
) -> Recommendation:
    """Find the cheapest action on a network within the constraints, and confirm it by simulation.

    It compares leaving the network alone, the paper's control, aimed control, protecting nodes,
    control with protection and, if asked, changing links. Short runs choose each μ, and a long run
    on another seed then measures it. That takes some seconds. It is the advice of the What if page;
    see docs/advice.md.

    Parameters
    ----------
    network : Network, Graph or System
        The network.
    epsilon : float
        ε, the chance that a moving grain is lost, from 10⁻⁶ to 0.999.
    cost : PowerCost or TippingCost, optional
        The cost of a cascade of each size. The default is `PowerCost()`.
    constraints : Constraints, optional
        The budget and price of force, and the ceiling on risk. A ceiling is met only if the upper
        end of the interval meets it.
    threshold : int or float, optional
        A larger cascade is a catastrophe. By default it is a round size that about one drop in
        100,000 exceeds when the network is left alone.
    horizon : int, optional
        The number of drops over which the ceiling applies.
    of : {"size", "area", "damage"}, optional
        What costs and catastrophes count.
    count : int, optional
        The number of nodes that may be protected, but at most half of them. 0 rules protection out.
    shed : float, optional
        The chance that a protected node's grain is lost. At ε or below, protection is left out.
    node_price : float, optional
        The cost added to each drop for each protected node, from 0 to 10⁶.
    aiming : bool, optional
        Whether the controller may aim, which it does at the centre of a cluster with K = 16.
    seed : int, optional
        The seed of the long runs. The other runs' seeds follow from it.
    drops : int, optional
        The length of a long run without aim; aimed runs take about as much time. By default it is
        about 10⁷ at ε = 0.05.
    threads : int, optional
        The number of runs at a time. It does not change the result.
    add : int, optional
        The number of links that may be added, as `plan_links` chooses them.
    cut : int, optional
        The number of links that may be opened, likewise.
    link_price : float, optional
        The cost added to each drop for each link added or opened, from 0 to 10⁶.

    Returns
    -------
    Recommendation
        The options, the best of them, and a safer one if the best raises the risk.

    Raises
    ------
    InputError
        If a value is out of range, or of the wrong type.

    Examples
    --------
    >>> from btw_core import Constraints, generate_network, recommend
    >>> network, limit = generate_network("small-world", 500), Constraints(ceiling=0.2)
    >>> advice = recommend(network, 0.05, None, limit, threshold=150, horizon=1000, drops=200_000)
    >>> advice.best.action.value, len(advice.nodes), advice.best.horizon_chance.high <= 0.2
    ('combined', 10, True)
    """
    cost, constraints = cost or PowerCost(), constraints or Constraints()
    if not isinstance(cost, Cost):
        raise InputError(f"cost must be a PowerCost or a TippingCost, not {quoted(cost)}.")
    if not isinstance(constraints, Constraints):
        raise InputError(f"constraints must be a Constraints, not {quoted(constraints)}.")
    question = Question(
        SIMULATED_EPSILON.check(epsilon),
        cost,
        constraints,
        None if threshold is None else Catastrophe(threshold, of=of).threshold,
        HORIZON.check(horizon),
        Catastrophe(of=of).of,
        PROTECTED_COUNT.check(count),
        SHED.check(shed),
        None if node_price is None else NODE_PRICE.check(node_price),
        bool(aiming),
        SEED.check(seed),
        ADD.check(add),
        CUT.check(cut),
        None if link_price is None else LINK_PRICE.check(link_price),
    )
    effort = Effort(None if drops is None else DROPS.check(drops))
    study = run_study(System.of(network), question, effort, THREADS.check(threads))
    assert study.recommendation is not None
    return study.recommendation


def run_study(
    system: System,
    question: Question,
    effort: Effort,
    threads: int,
    ask_more: Callable[[Study], object] = lambda study: None,
    report: Callable[[float], object] = lambda share: None,
) -> Study:
    """The finished study, with whatever else `ask_more` asks of it."""
    jobs: dict[Task[Any], Job[Any]] = {}
    running: dict[Task[Any], Future[None]] = {}
    stopping = Event()

    def carry_out(job: Job[Any]) -> None:
        while not (stopping.is_set() or job.advance()):
            pass

    def study_so_far() -> Study:
        found = {task: job.progress.result for task, job in jobs.items() if job.progress.is_done}
        return Study(question, RunCache(system, effort, found.get))

    with ThreadPoolExecutor(threads) as pool:
        try:
            while True:
                study = study_so_far()
                _ = study.recommendation, ask_more(study)
                if not (pending := study.runs.pending):
                    return study
                for task in (task for task in pending if task not in jobs):
                    running[task] = pool.submit(carry_out, jobs.setdefault(task, Job(task)))
                awaited = [running[task] for task in pending]
                while not (ended := wait(awaited, 0.2, FIRST_COMPLETED).done):
                    report(study.progress(lambda task: jobs[task].progress.share))
                for future in ended:
                    future.result()  # Raises its error, if it had one.
        except KeyboardInterrupt:
            raise StudyInterrupted(study_so_far()) from None
        finally:
            stopping.set()
