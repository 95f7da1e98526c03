"""A page's simulations, and the button that stops, resumes or lengthens them."""

from collections.abc import Container
from dataclasses import dataclass, replace

from btw_app.callbacks.cache.store import key_of
from btw_app.callbacks.protocol.reply import Reply
from btw_app.callbacks.protocol.request import Request
from btw_app.callbacks.protocol.state import HIGHEST_LEVEL, RunState
from btw_app.callbacks.server.services import Services
from btw_app.layouts.components.commands import Command, RunCommand
from btw_app.layouts.components.status import BUTTON_ID, StatusBar
from btw_core.errors import InputError
from btw_core.jobs import Progress, Stage
from btw_core.simulation.result import SimulationResult

from .runs import LiveRun, RunProgress

_STARTING = (Stage.BURNING, Stage.BUILDING, Stage.QUEUED)
# Several runs report the first of these that any is in.
_PRECEDENCE = (Stage.FAILED, Stage.MEASURING, *_STARTING, Stage.IDLE, Stage.DONE)


@dataclass(frozen=True)
class RunStatus:
    """How far a page's runs have come towards `target` drops in all."""

    state: RunState
    progress: dict[LiveRun, RunProgress]
    target: int
    is_longest: bool
    crowd: int  # The visitors who are waiting for a simulation.

    @property
    def results(self) -> dict[LiveRun, SimulationResult | None]:
        """What each run has measured so far."""
        return {run: progress.result for run, progress in self.progress.items()}

    @property
    def drops(self) -> int:
        """The drops behind all the results."""
        return sum(progress.drops for progress in self.progress.values())

    @property
    def stage(self) -> Stage:
        """The one stage that stands for all the runs."""
        stages = (progress.stage for progress in self.progress.values())
        stage = min(stages, key=_PRECEDENCE.index, default=Stage.NONE)
        if stage in _STARTING and self.drops:
            return Stage.MEASURING
        if stage is Stage.IDLE and self.state.stopped:
            return Stage.STOPPED
        return Stage.LONGEST if stage is Stage.DONE and self.is_longest else stage

    def show(self, reply: Reply, caveats: list[str]) -> None:
        """Fill in the status bar, and ask to be asked again while there is more to come."""
        runs, stage = self.progress.values(), self.stage
        if stage is Stage.FAILED:
            caveats = [run.error for run in runs if run.error][:1]
        drops = sum(run.drops + run.later_drops * run.active for run in runs)
        under_way = max((run.under_way for run in runs if run.active), default=0)
        share = drops / self.target if self.drops else max((r.share for r in runs), default=0)
        bar = StatusBar(stage, min(share, 1), drops, self.target, under_way, caveats)
        reply.texts |= bar.texts()
        reply.commands[BUTTON_ID], reply.flags["run"] = bar.command, stage
        reply.state.run = self.state
        stand_in_drops = sum(run.stand_in.drops for run in runs if run.stand_in)
        reply.facts["simulated_drops_in_all"] = self.drops + stand_in_drops
        reply.awaits_rest = not self.state.stopped and any(r.stage is Stage.IDLE for r in runs)
        if any(run.active for run in runs):
            reply.ask_again(250 if self.drops else 30, self.crowd, len(runs))


def request_runs(
    services: Services,
    request: Request,
    runs: list[LiveRun],
    *,
    held_back: Container[LiveRun] = (),
) -> RunStatus:
    """Ask for these runs, in this order, unless the visitor has stopped them.

    Those that are `held_back` show what they have, and wait for other work to end.
    """
    state = run_state_after(request, runs)
    config, simulations = services.config, services.simulations
    targets = {run: min(run.drops_at(state.level), config.most_drops) for run in runs}
    refusal = ""
    try:
        config.check_nodes(max((run.system.nodes for run in runs), default=0))
    except InputError as error:
        refusal = str(error)
    halted = state.stopped or refusal
    wanted = {} if halted else {run: n for run, n in targets.items() if run not in held_back}
    answers = simulations.request(request.visitor, wanted, start=request.resting)
    progress = dict(zip(wanted, answers, strict=True))
    for run in targets.keys() - wanted.keys():
        progress[run] = (
            Progress(Stage.FAILED, error=refusal)
            if refusal
            else simulations.peek(run, targets[run])
        )
        if not halted and progress[run].stage is Stage.IDLE:
            progress[run] = replace(progress[run], stage=Stage.QUEUED)
    at_limit = all(drops == config.most_drops for drops in targets.values())
    return RunStatus(
        state,
        {run: progress[run] for run in targets},
        sum(targets.values()),
        state.level == HIGHEST_LEVEL or at_limit,
        simulations.waiting,
    )


def run_state_after(request: Request, runs: object) -> RunState:
    """What the button has been asked to do. That lapses when the runs' settings change."""
    key, earlier = key_of(runs), request.state.run
    state = earlier if earlier and earlier.key == key else RunState(key)
    level, stopped = state.level, state.stopped
    for name, command in request.edits:
        if name == Command.RUN and command in tuple(RunCommand):
            level, stopped = level + (command == RunCommand.LONGER), command == RunCommand.STOP
    return RunState(key, min(level, HIGHEST_LEVEL), stopped)
