"""Applying a request's edits, one after another."""

import base64
import binascii
from collections.abc import Callable, Container
from typing import TypeVar

from btw_app.layouts.components.commands import Command
from btw_app.layouts.components.status import RUN_COMMAND
from btw_app.layouts.settings.declaration import Settings
from btw_core.control import AIM, CONTROL, CONTROL_PARAMETERS
from btw_core.errors import InputError

from .request import Edit, Request

_State = TypeVar("_State")
_Settings = TypeVar("_Settings", bound=Settings)
_CONTROL_KEYS = (CONTROL.name, AIM.name, *CONTROL_PARAMETERS)


def apply_edits(
    state: _State,
    edits: list[Edit],
    apply: Callable[[_State, Edit], _State],
    replacing: Container[str],
) -> tuple[_State, dict[str, str]]:
    """The state after the edits, and `Reply.errors`.

    A bad edit changes nothing and gets a message. A good one clears the messages that it overrules,
    and one named in `replacing` overrules them all, which the key `*` tells the browser.
    """
    errors: dict[str, str] = {}
    for edit in edits:
        try:
            if edit.name == Command.RUN:
                RUN_COMMAND.parse(edit.value)  # It is carried out by `request_runs`.
            else:
                state = apply(state, edit)
        except InputError as error:
            errors[edit.name] = str(error)
            continue
        if edit.name in replacing:
            errors = {"*": ""}
        errors |= dict.fromkeys(_CONTROL_KEYS if edit.name in _CONTROL_KEYS else [edit.name], "")
    return state, errors


def uploaded_bytes(value: object) -> bytes:
    """The file that an edit carries, which assets/core/controls.js sends in base64."""
    try:
        return base64.b64decode(str(value).encode(), validate=True)
    except (binascii.Error, UnicodeError) as error:
        raise InputError("The file did not arrive whole.") from error


def edited_settings(
    request: Request,
    kind: type[_Settings],
    apply: Callable[[_Settings, Edit], _Settings] = lambda settings, edit: settings.edited(*edit),
    remarks: list[str] | None = None,
) -> tuple[_Settings, dict[str, str]]:
    """`apply_edits` for a page whose state is its settings, which a preset replaces.

    A value that has to be rounded is mentioned in `remarks`.
    """

    def apply_and_round(before: _Settings, edit: Edit) -> _Settings:
        after, messages = apply(before, edit).rounded()
        if remarks is not None:
            remarks.extend(messages)
        return after

    settings, _ = kind.read(request.state.values)
    return apply_edits(settings, request.edits, apply_and_round, {Command.PRESET})
