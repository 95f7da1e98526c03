"""A page's simulations, and the button that stops, resumes or lengthens them."""

from dataclasses import dataclass

from btw_core.simulation.result import SimulationResult

from . import layouts
from .cache import key_of
from .live import Reply, Request, part
from .runs import Progress, RunSettings
from .services import Services

_HIGHEST_LEVEL = 6
# Several runs report the first of these that any is in.
_STAGES = ("failed", "measuring", "burning", "waiting", "idle", "done")


@dataclass(frozen=True)
class Steered:
    """The news of a page's runs. `level` and `stopped` lapse when `key`, the settings, changes."""

    key: str
    level: int
    stopped: bool
    news: dict[RunSettings, Progress]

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
        news = self.news.values()
        stage = min((progress.stage for progress in news), key=_STAGES.index, default="none")
        if stage in ("burning", "waiting") and self.cascades:
            stage = "measuring"
        if stage == "idle" and self.stopped:
            stage = "stopped"
        if stage == "failed":
            caveats = [*caveats, "The server could not run a simulation. Try a smaller network."]
        target = sum(run.cascades(self.level) for run in self.news)
        share = self.cascades / target if self.cascades else max((p.share for p in news), default=0)
        reply.texts |= layouts.status.texts(stage, share, self.cascades, target, caveats)
        reply.flags["run"] = (
            "longest" if stage == "done" and self.level == _HIGHEST_LEVEL else stage
        )
        reply.state["run"] = {"key": self.key, "level": self.level, "stopped": self.stopped}
        reply.facts["simulated_drops_in_all"] = self.cascades
        if any(progress.active for progress in news):
            reply.poll = 250 if self.cascades else 30


def steer(services: Services, request: Request, runs: list[RunSettings]) -> Steered:
    """Wish for these runs, in this order, unless the visitor has stopped them."""
    key, saved = key_of(runs), request.state.get("run")
    saved = saved if part(saved, "key", "") == key else None
    level, stopped = max(part(saved, "level", 0), 0), part(saved, "stopped", False)
    for name, button in request.edits:
        if name == "run":
            level, stopped = level + (button == "Run longer"), button == "Stop"
    level = min(level, _HIGHEST_LEVEL)

    wishes = {run: run.cascades(level) for run in runs}
    news = services.jobs.watch(request.visitor, {} if stopped else wishes, start=request.resting)
    if stopped:
        news = [services.jobs.peek(run, cascades) for run, cascades in wishes.items()]
    return Steered(key, level, stopped, dict(zip(wishes, news, strict=True)))
