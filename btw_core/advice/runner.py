"""Running a study to its end."""

from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from threading import Event
from typing import Any, TypeVar

from btw_core.errors import InputError
from btw_core.jobs import Job, Task
from btw_core.measures.catastrophe import Catastrophe
from btw_core.measures.cost import Cost, PowerCost
from btw_core.measures.units import Units
from btw_core.parameters import (
    ADD,
    AIM_PRICE,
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
from btw_core.system import NetworkLike, System

from .doubt import DoubtCheck, checked_range
from .question import PROTECTED_COUNT, Constraints, Question, refuse_overruled
from .recommendation import Recommendation
from .run_cache import Effort, RunCache
from .study import Study

_Work = TypeVar("_Work", Study, DoubtCheck)
_Report = Callable[[float], object]


def recommend(
    network: NetworkLike,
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
    aim_price: float | None = None,
    steering: bool = True,
    worthwhile: bool = False,
    units: Units | None = None,
    epsilon_range: tuple[float, float] | None = None,
    local_rules: bool = False,
) -> Recommendation:
    """Find the cheapest action on a network within the constraints, and confirm it by simulation.

    It compares leaving the network alone, the paper's control, aimed control, protecting nodes,
    control with protection and, if asked, changing links. Short runs choose each μ, and a long run
    on another seed then measures it. That takes some seconds. It is the advice of the What if page;
    see docs/advice.md.

    Parameters
    ----------
    network : System or network
        Anything that `System.of` takes.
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
    aim_price : float, optional
        The cost added to each drop under an aim, besides that of its force, from 0 to 10⁶.
    steering : bool, optional
        Whether any control may be advised.
    worthwhile : bool, optional
        Whether nodes and links must earn their place, as on the What if page. Free ones that make
        next to no difference are then passed over, and of priced ones fewer are tried too.
    units : Units, optional
        Years and money. A rate takes the place of `horizon`, and a cost of damage that of `cost`
        and of the prices of each drop.
    epsilon_range : tuple of float, optional
        The lowest and highest that ε may be. The advice is then checked at both, which takes about
        half as long again.
    local_rules : bool, optional
        Whether steering includes the rules `choices` and `detour`, which only pass new load on from
        where it arrives. They have no force, so a budget or price of force leaves them out.

    Returns
    -------
    Recommendation
        The options, the best of them, and a safer one if the best raises the risk.

    Raises
    ------
    InputError
        If a value is out of range, or of the wrong type, or if the model has too few events of the
        size that the `units` give a rate for.

    Examples
    --------
    >>> from btw_core import Constraints, generate_network, recommend
    >>> network, limit = generate_network("small-world", 500), Constraints(ceiling=0.2)
    >>> advice = recommend(network, 0.05, None, limit, threshold=150, horizon=1000, drops=200_000)
    >>> advice.best.action.value, len(advice.nodes), advice.best.horizon_chance.high <= 0.2
    ('combined', 10, True)
    """
    has_cost, units = cost is not None, Units() if units is None else units
    cost, constraints = cost or PowerCost(), constraints or Constraints()
    if not isinstance(units, Units):
        raise InputError(f"units must be a Units, not {quoted(units)}.")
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
        None if aim_price is None else AIM_PRICE.check(aim_price),
        units,
        bool(steering),
        bool(worthwhile),
        bool(local_rules),
    )
    refuse_overruled(question, has_cost=has_cost, has_horizon=horizon != HORIZON.default)
    ends = None if epsilon_range is None else checked_range(epsilon_range, question.epsilon)
    effort = Effort(None if drops is None else DROPS.check(drops))
    runner = StudyRunner(System.of(network), question, effort, THREADS.check(threads))
    study = runner.finish()
    assert study.recommendation is not None
    return runner.check_doubt(study, ends) if ends else study.recommendation


def _nothing(_: object) -> None:
    pass


class StudyRunner:
    """Does a study's work on a pool of threads, and keeps it for whatever is asked next."""

    def __init__(self, system: System, question: Question, effort: Effort, threads: int) -> None:
        self._system, self._question, self._effort = system, question, effort
        self._threads = threads
        self._jobs: dict[Task[Any], Job[Any]] = {}

    def so_far(self) -> Study:
        """The study of the runs that have ended, which is all there is after Ctrl+C."""
        return Study(self._question, RunCache(self._system, self._effort, self._result_of))

    def finish(
        self, ask_more: Callable[[Study], object] = _nothing, report: _Report = _nothing
    ) -> Study:
        """The finished study, with whatever else `ask_more` asks of it."""

        def asked() -> Study:
            study = self.so_far()
            _ = study.recommendation, ask_more(study)
            if study.clock.problem:
                raise InputError(study.clock.problem)
            return study

        return self._until_done(asked, report)

    def check_doubt(
        self, study: Study, ends: tuple[float, float], report: _Report = _nothing
    ) -> Recommendation:
        """The finished study's advice, checked at two other ε."""
        check = self._until_done(lambda: DoubtCheck(study, ends), report)
        assert check.recommendation is not None
        return check.recommendation

    def _result_of(self, task: Task[Any]) -> object:
        progress = self._jobs[task].progress if task in self._jobs else None
        return progress.result if progress and progress.is_done else None

    def _until_done(self, ask: Callable[[], _Work], report: _Report) -> _Work:
        jobs, running, stopping = self._jobs, dict[Task[Any], Future[None]](), Event()

        def carry_out(job: Job[Any]) -> None:
            while not (stopping.is_set() or job.advance()):
                pass

        with ThreadPoolExecutor(self._threads) as pool:
            try:
                while pending := (work := ask()).pending:
                    for task in (task for task in pending if task not in running):
                        running[task] = pool.submit(carry_out, jobs.setdefault(task, Job(task)))
                    awaited = [running[task] for task in pending]
                    while not (ended := wait(awaited, 0.2, FIRST_COMPLETED).done):
                        report(work.progress(lambda task: jobs[task].progress.share))
                    for future in ended:
                        future.result()  # Raises its error, if it had one.
            finally:
                stopping.set()
        return work
