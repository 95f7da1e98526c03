"""What each button and control does to a meeting."""

import base64
import binascii
from collections.abc import Callable

from btw_core.errors import InputError

from . import layouts

Meeting = layouts.meeting.Meeting
_POLICY = layouts.fields.POLICY

# These put other values into the boxes, so a message about what was typed there no longer applies.
REPLACING = {"select", "scenario", "load", "restore", "pin"}


def edited(
    meeting: Meeting,
    name: str,
    value: object,
    remarks: list[str],
    recommended_mu: Callable[[Meeting], float | None],
) -> Meeting:
    """The meeting after one edit. What the visitor should know is added to `remarks`."""
    match name:
        case "run" | "download":
            return meeting
        case "select":
            return meeting.selecting(value)
        case "scenario":
            return _rearranged(meeting, value, recommended_mu)
        case "check":
            return meeting.with_edit("check", "off" if meeting.settings["check"] == "on" else "on")
        case "restore":
            restored, messages = layouts.meeting.meeting_of(str(value))
            remarks += messages
            return restored
        case "pin":
            return _pinned(meeting, str(value), remarks)
        case "load":
            return _loaded(str(value), remarks)
    return meeting.with_edit(name, value)


def _rearranged(
    meeting: Meeting, action: object, recommended_mu: Callable[[Meeting], float | None]
) -> Meeting:
    current = meeting.current
    if action == "add":
        fresh = {"control": "mu", "mu": _POLICY["mu"].default}
        return meeting.with_new("New scenario", current.values | fresh)
    if action == "recommended" and (mu := recommended_mu(meeting)):
        chosen = layouts.fields.edited(_POLICY, current.values, "mu", mu)
        return meeting.with_new("Recommended", chosen)
    if action == "duplicate" and meeting.scenarios:
        return meeting.with_new(current.name, current.values)
    return meeting.without_current() if action == "remove" else meeting


def _pinned(meeting: Meeting, query: str, remarks: list[str]) -> Meeting:
    """With the explorer's settings as one more scenario."""
    values, messages = layouts.links.values_of(layouts.fields.EXPLORE, query)
    remarks += messages
    if not meeting.scenarios:
        for name in layouts.fields.METHOD:
            meeting = meeting.with_edit(name, values[name])
    elif values["model"] != meeting.settings["model"]:
        remarks.append(f"All scenarios here use the {meeting.settings['model']} model.")
    mode, number = values["control"], layouts.formatting.number
    control = (
        "Left alone"
        if mode == "none"
        else f"{'μ' if mode == 'mu' else 'f'} = {number(values[mode])}"
    )
    try:
        return meeting.with_new(f"{control}, ε = {number(values['epsilon'])}", values)
    except InputError as error:
        remarks.append(f"{error} Your settings are still on the Explore page.")
        return meeting


def _loaded(encoded: str, remarks: list[str]) -> Meeting:
    try:
        meeting, remark = layouts.scenario_file.loads(
            base64.b64decode(encoded.encode(), validate=True)
        )
    except (binascii.Error, UnicodeError) as error:
        raise InputError("The file did not arrive whole. Nothing was changed.") from error
    except InputError as error:
        raise InputError(f"{error} Nothing was changed.") from error
    remarks += [remark] if remark else []
    return meeting
