"""A page's simulations, and the button that stops, resumes or lengthens them."""

from dataclasses import dataclass

from btw_core.errors import InputError
from btw_core.simulation.result import SimulationResult

from . import layouts
from .cache import key_of
from .live import Reply, Request, part
from .runs import Progress, RunSettings
from .services import Services

# Several runs report the first of these that any is in.
_STAGES = ("failed", "measuring", "burning", "waiting", "queued", "idle", "done")
_HIGHEST_LEVEL = 20


@dataclass(frozen=True)
class Steered:
    """The news of a page's runs. `level` and `stopped` lapse when `key`, the settings, changes."""

    key: str
    level: int
    stopped: bool
    news: dict[RunSettings, Progress]
    target: int
    longest: bool
    crowd: int
    refusal: str | None

    @property
    def results(self) -> dict[RunSettings, SimulationResult | None]:
        """What each run has measured so far."""
        return {run: progress.result for run, progress in self.news.items()}

    @property
    def cascades(self) -> int:
        """The drops measured in all."""
        return sum(progress.cascades for progress in self.news.values())

    def show(self, reply: Reply, caveats: list[str]) -> None:
        """Fill in the status bar, and ask to be asked again while there is more to come."""
        news, cascades = self.news.values(), self.cascades
        stage = min((progress.stage for progress in news), key=_STAGES.index, default="none")
        if stage in ("burning", "waiting", "queued") and cascades:
            stage = "measuring"
        if stage == "idle" and self.stopped:
            stage = "stopped"
        if stage == "failed":
            caveats = [self.refusal or "The server could not run this; try a smaller network."]
        drops = sum(progress.drops for progress in news)
        under_way = max((progress.under_way for progress in news if progress.active), default=0)
        share = drops / self.target if cascades else max((p.share for p in news), default=0)
        reply.texts |= layouts.status.texts(
            stage, min(share, 1), drops, self.target, under_way, caveats
        )
        reply.flags["run"] = "longest" if stage == "done" and self.longest else stage
        reply.state["run"] = {"key": self.key, "level": self.level, "stopped": self.stopped}
        reply.facts["simulated_drops_in_all"] = cascades
        reply.awaits_rest = not self.stopped and any(p.stage == "idle" for p in news)
        if any(progress.active for progress in news):
            reply.ask_again(250 if cascades else 30, self.crowd)


def steer(services: Services, request: Request, runs: list[RunSettings]) -> Steered:
    """Wish for these runs, in this order, unless the visitor has stopped them."""
    key, saved = key_of(runs), request.state.get("run")
    saved = saved if part(saved, "key", "") == key else None
    level, stopped = max(part(saved, "level", 0), 0), part(saved, "stopped", False)
    for name, button in request.edits:
        if name == "run":
            level, stopped = level + (button == "Run longer"), button == "Stop"
    level, config, jobs = min(level, _HIGHEST_LEVEL), services.config, services.jobs
    wishes = {run: min(run.cascades(level), config.most_drops) for run in runs}

    refusal = None
    try:
        config.check_nodes(max((run.nodes for run in runs), default=0))
    except InputError as error:
        refusal = str(error)
    news = jobs.watch(request.visitor, {} if stopped or refusal else wishes, start=request.resting)
    if stopped or refusal:
        news = [Progress("failed") if refusal else jobs.peek(*wish) for wish in wishes.items()]
    longest = level == _HIGHEST_LEVEL or all(n == config.most_drops for n in wishes.values())
    by_run = dict(zip(wishes, news, strict=True))
    return Steered(
        key, level, stopped, by_run, sum(wishes.values()), longest, jobs.visitors, refusal
    )
