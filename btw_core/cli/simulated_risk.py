"""`btw risk --simulate`: the advice of the What if page."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace

from btw_core.advice.doubt import checked_range, guessed_range
from btw_core.advice.question import (
    PAPERS_NODES,
    PROTECTED_COUNT,
    Constraints,
    Question,
    refuse_overruled,
)
from btw_core.advice.run_cache import Effort
from btw_core.advice.runner import StudyRunner
from btw_core.advice.study import Study
from btw_core.errors import InputError
from btw_core.measures.cost import PowerCost
from btw_core.measures.units import UNITS_AND_PRICES, Units, field_of, usable
from btw_core.parameters import (
    ADD,
    AIM_PRICE,
    COUNTED,
    CUT,
    EPSILON,
    HORIZON,
    LINK_PRICE,
    MODEL,
    NODE_PRICE,
    SHED,
)
from btw_core.protection import Protection
from btw_core.system import Intervention, System

from . import flags as declare
from . import network
from .advice_report import advice_report, doubt_report
from .loading import network_to_simulate
from .progress import ProgressLine
from .report import Report
from .simulate import checked_control

_MOST_RUNS_AT_ONCE = 20  # About as many as a study ever waits for.
_ONLY_SIMULATED = (
    *("aim", "inspect", "protect", "shed", "of", "count", "node_price", "no_aiming"),
    *("columns", "header", "sheet", "add", "cut", "link_price", "changes", *network.DATA_FLAGS),
    *("aim_price", "no_steering", "worthwhile", "epsilon_range", "local_rules"),
    *map(field_of, UNITS_AND_PRICES),
)


def declare_flags(command: ArgumentParser) -> None:
    """The flags that `btw risk` has only for a simulation."""
    command.add_argument(
        "--simulate",
        action="store_true",
        help="Simulate in place of the model, and compare more actions. Unless they are given, "
        f"--threshold and --cascades then suit the network, and --nodes is {PAPERS_NODES:,}.",
    )
    command.add_argument("--network", metavar="FILE", help=f"{network.WHAT} Implies --simulate.")
    network.add_simulated(command)
    declare.add_aim(command)
    network.add_protection(command)
    count_help = f"The nodes that the advice may protect, {PROTECTED_COUNT.default} by default."
    for parameter in (
        COUNTED,
        replace(PROTECTED_COUNT, help=count_help),
        NODE_PRICE,
        ADD,
        CUT,
        LINK_PRICE,
        AIM_PRICE,
        *UNITS_AND_PRICES,
    ):
        declare.add(command, parameter, optional=True)
    for name, what in (("aiming", "aimed"), ("steering", "all")):
        help_text = f"Leave {what} control out of the advice."
        command.add_argument(f"--no-{name}", action="store_true", default=None, help=help_text)
    help_text = "Pass over free nodes and links that change next to nothing; try fewer priced ones."
    command.add_argument("--worthwhile", action="store_true", default=None, help=help_text)
    help_text = "Also compare the rules that only move load locally: choices and detour."
    command.add_argument("--local-rules", action="store_true", default=None, help=help_text)
    command.add_argument(
        "--epsilon-range",
        metavar="LOW,HIGH|guess|none",
        help="After the advice, check it at these two ε, or at half and twice a guess. "
        "Default: guess if any units are given, and otherwise none.",
    )


def given_flags(flags: Namespace) -> list[str]:
    """Those of them that were given."""
    given = (
        name
        for name in _ONLY_SIMULATED
        if all(getattr(flags, name) is not unset for unset in (None, False))
    )
    return list(map(_flag, given))


def report(flags: Namespace, constraints: Constraints) -> Report:
    """The figures of the control and protection that were given, and the advice."""
    if flags.model != MODEL.default or flags.phi22 is not None or flags.degree != 3:
        raise InputError(
            "A simulation uses no model, so leave out --model, --phi22 and --degree. For another "
            "degree, give --network regular:degree=4."
        )
    control, name = checked_control(flags), flags.network or "regular"
    question, flags.nodes = _question(flags, constraints), flags.nodes or PAPERS_NODES
    ends = _epsilon_range(flags.epsilon_range, question)
    found = network_to_simulate(name, flags, min(flags.threads, _MOST_RUNS_AT_ONCE))
    protection = network.protection_of(found, flags) if flags.protect else Protection()
    own = Intervention(control, protection, network.changes_of(found, flags))
    label = str(network.recipe_of(name, flags.nodes, flags.seed) or name)
    runner = StudyRunner(System.of(found), question, Effort(flags.cascades), flags.threads)

    def report_of(study: Study) -> Report:
        return advice_report(study, study.appraise(own), found, label)

    def checked() -> Report:
        assert ends is not None
        try:
            with ProgressLine("checking the doubt in ε") as progress:
                return doubt_report(runner.check_doubt(study, ends, progress.show), found)
        except KeyboardInterrupt:
            return Report({}, []).stopped("The advice was not checked at any other ε.")

    try:
        with ProgressLine("comparing actions") as progress:
            study = runner.finish(lambda study: study.appraise(own), progress.show)
    except KeyboardInterrupt:
        return report_of(runner.so_far()).stopped("Only the runs that had ended are counted.")
    return replace(report_of(study), sequel=checked if ends else None)


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def _epsilon_range(text: str | None, question: Question) -> tuple[float, float] | None:
    if text == "none" or (text is None and question.units == Units()):
        return None
    if text in (None, "guess"):
        return guessed_range(question.epsilon)
    if len(ends := text.split(",")) != 2:
        raise InputError("--epsilon-range must be LOW,HIGH with decimal points, or guess, or none.")
    return checked_range(list(map(EPSILON.parse, ends)), question.epsilon)


def _question(flags: Namespace, constraints: Constraints) -> Question:
    given = {field: getattr(flags, field) for field in map(field_of, UNITS_AND_PRICES)}
    units, problem = usable(given, _flag)
    if problem:
        raise InputError(problem)
    question = Question(
        flags.epsilon,
        flags.cost,
        constraints,
        flags.threshold,
        flags.horizon,
        flags.of or COUNTED.default,
        int(PROTECTED_COUNT.default) if flags.count is None else flags.count,
        flags.shed or SHED.default,
        flags.node_price,
        not flags.no_aiming,
        flags.seed,
        flags.add or 0,
        flags.cut or 0,
        flags.link_price,
        flags.aim_price,
        Units(**units),
        not flags.no_steering,
        bool(flags.worthwhile),
        bool(flags.local_rules),
    )
    has_cost, has_horizon = flags.cost != PowerCost(), flags.horizon != HORIZON.default
    refuse_overruled(question, has_cost=has_cost, has_horizon=has_horizon)
    return question
