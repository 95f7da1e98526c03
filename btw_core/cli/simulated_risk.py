"""`btw risk --simulate`: the advice of the What if page."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace

from btw_core.advice.question import PAPERS_NODES, PROTECTED_COUNT, Constraints, Question
from btw_core.advice.run_cache import Effort
from btw_core.advice.runner import StudyInterrupted, run_study
from btw_core.advice.study import Study
from btw_core.errors import InputError
from btw_core.parameters import ADD, COUNTED, CUT, LINK_PRICE, MODEL, NODE_PRICE, SHED
from btw_core.protection import Protection
from btw_core.system import Intervention, System

from . import flags as declare
from . import network
from .advice_report import advice_report
from .loading import network_to_simulate
from .progress import ProgressLine
from .report import Report
from .simulate import checked_control

_MOST_RUNS_AT_ONCE = 20  # About as many as a study ever waits for.
_ONLY_SIMULATED = (
    *("aim", "inspect", "protect", "shed", "of", "count", "node_price", "no_aiming"),
    *("columns", "header", "sheet", "add", "cut", "link_price", "changes", *network.DATA_FLAGS),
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
    ):
        declare.add(command, parameter, optional=True)
    help_text = "Leave aimed control out of the advice."
    command.add_argument("--no-aiming", action="store_true", default=None, help=help_text)


def given_flags(flags: Namespace) -> list[str]:
    """Those of them that were given."""
    given = (
        name
        for name in _ONLY_SIMULATED
        if all(getattr(flags, name) is not unset for unset in (None, False))
    )
    return [f"--{name.replace('_', '-')}" for name in given]


def report(flags: Namespace, constraints: Constraints) -> Report:
    """The figures of the control and protection that were given, and the advice."""
    if flags.model != MODEL.default or flags.phi22 is not None or flags.degree != 3:
        raise InputError(
            "A simulation uses no model, so leave out --model, --phi22 and --degree. For another "
            "degree, give --network regular:degree=4."
        )
    control, name = checked_control(flags), flags.network or "regular"
    flags.nodes = flags.nodes or PAPERS_NODES
    found = network_to_simulate(name, flags, min(flags.threads, _MOST_RUNS_AT_ONCE))
    protection = network.protection_of(found, flags) if flags.protect else Protection()
    of, changes = flags.of or COUNTED.default, network.changes_of(found, flags)
    question = Question(
        flags.epsilon,
        flags.cost,
        constraints,
        flags.threshold,
        flags.horizon,
        of,
        int(PROTECTED_COUNT.default) if flags.count is None else flags.count,
        flags.shed or SHED.default,
        flags.node_price,
        not flags.no_aiming,
        flags.seed,
        flags.add or 0,
        flags.cut or 0,
        flags.link_price,
    )
    own = Intervention(control, protection, changes)
    label = str(network.recipe_of(name, flags.nodes, flags.seed) or name)

    def report_of(study: Study) -> Report:
        return advice_report(study, study.appraise(own), found, label)

    try:
        with ProgressLine("comparing actions") as progress:
            study = run_study(
                System.of(found),
                question,
                Effort(flags.cascades),
                flags.threads,
                lambda study: study.appraise(own),
                progress.show,
            )
    except StudyInterrupted as stop:
        return report_of(stop.study).stopped("Only the runs that had ended are counted.")
    return report_of(study)
