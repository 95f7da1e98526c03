"""Asking for a study's missing runs, and showing how far it is."""

from btw_app.callbacks.protocol.reply import Reply
from btw_app.callbacks.protocol.state import HIGHEST_LEVEL
from btw_app.layouts.components.status import BUTTON_ID, StatusBar
from btw_core.advice.run_cache import LONG
from btw_core.advice.study import Study
from btw_core.control import Control
from btw_core.errors import SandpileError
from btw_core.jobs import Stage
from btw_core.measures.wording import large

from .analysis import Analysis


def request_study(reply: Reply, analysis: Analysis) -> Stage:
    """Start or go on with whatever is missing, and fill in the status bar."""
    services, request, state = analysis.services, analysis.request, analysis.run_state
    study, found = analysis.latest_study, analysis.found_network
    pending = analysis.pending()
    wanted = {} if state.stopped else dict.fromkeys(pending, 0)
    answers = services.simulations.request(request.visitor, wanted, start=request.resting)
    errors = [p.error for p in answers if p.error][:1]
    errors += [str(found)] if isinstance(found, SandpileError) and analysis.advice else []
    reviews = analysis.reviews
    errors += [str(review) for review in reviews if isinstance(review, SandpileError)][:1]
    if errors or analysis.problem:
        stage = Stage.FAILED
    elif study is None or (None in reviews and not pending):
        stage = Stage.BUILDING
    elif not pending:
        stage = Stage.LONGEST if _is_longest(analysis, study) else Stage.DONE
    elif state.stopped:
        stage = Stage.STOPPED
    else:
        stage = Stage.IDLE if all(p.stage is Stage.IDLE for p in answers) else Stage.MEASURING

    known, peek = dict(zip(wanted, answers, strict=True)), services.simulations.peek
    is_doubting = bool(study and analysis.doubt and pending and not study.pending)
    work = analysis.doubt if is_doubting else study
    share = work.progress(lambda task: (known.get(task) or peek(task)).share) if work else 0
    drops = study.runs.drops if study else 0
    bar = StatusBar(stage, share, drops, 0, 0, errors)
    reply.texts |= bar.texts()
    if stage is Stage.MEASURING:
        reply.texts["run-stage"] = (
            f"{'Checking other ε' if is_doubting else 'Simulating'}: {share:.0%}"
        )
    elif stage in (Stage.DONE, Stage.LONGEST):
        reply.texts["run-stage"] = f"Simulated {large(drops)} drops"
    reply.commands[BUTTON_ID], reply.flags["run"], reply.state.run = bar.command, stage, state
    reply.facts["simulated_drops_in_all"] = drops
    reply.awaits_rest = any(progress.stage is Stage.IDLE for progress in answers)
    if stage in (Stage.BUILDING, Stage.MEASURING):
        has_figures = analysis.simulated and (analysis.plan is None or analysis.plan.option)
        reply.ask_again(250 if has_figures else 60, services.simulations.waiting)
    return stage


def _is_longest(analysis: Analysis, study: Study) -> bool:
    drops = study.runs.drops_for(analysis.question.epsilon, Control(), LONG)
    return drops >= study.runs.effort.most_drops or analysis.run_state.level == HIGHEST_LEVEL
