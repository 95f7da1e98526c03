"""`btw-dashboard --export`: write an interactive figure, and serve nothing."""

import argparse
import sys
import time
from pathlib import Path
from urllib.parse import parse_qsl, urlencode, urlsplit

from btw_app.callbacks.pages.explore.export import CHART, FigureExport
from btw_app.callbacks.pages.explore.page import respond
from btw_app.layouts.components.lessons import LESSONS
from btw_app.layouts.pages.explore import standalone
from btw_app.layouts.pages.explore.settings import ExploreSettings
from btw_app.layouts.settings.links import read_link
from btw_core.errors import InputError
from btw_core.parameters import quoted

from .services import Services

_PILE = "pile"


def add_flags(parser: argparse.ArgumentParser) -> None:
    """Add `--export` and the flags that go with it."""
    group = parser.add_argument_group("an interactive figure that needs no server")
    group.add_argument("--export", type=Path, metavar="FILE", help="Write it to this HTML file.")
    group.add_argument("--link", help="A link to Explore with its settings: '/?epsilon=0.05'.")
    group.add_argument("--slider", metavar="KEY", help="Its slider, such as mu, epsilon or alpha.")
    group.add_argument(
        "--chart",
        choices=[*map(str, CHART.options), _PILE],
        help="Its chart, or the opening's pile. Unless given, the link's enlarged chart, or cost.",
    )


def is_wanted(flags: argparse.Namespace) -> bool:
    """Whether to export. The flags that describe a figure are refused without `--export`."""
    if flags.export is None and (flags.link or flags.slider or flags.chart):
        raise InputError("--link, --slider and --chart go with --export FILE.")
    return flags.export is not None


def run(services: Services, flags: argparse.Namespace) -> int:
    """Write the file, and return the exit status."""
    path: Path = flags.export
    if path.is_dir() or not path.parent.is_dir():  # Before the work, which may take a minute.
        raise InputError(f"Cannot write {path}: name a file in a folder that exists.")
    if flags.chart == _PILE and (flags.link or flags.slider):
        raise InputError("The pile is a fixed recording, and takes no --link or --slider.")
    try:
        text = standalone.pile_file() if flags.chart == _PILE else _figure(services, flags)
    except KeyboardInterrupt:
        return 130
    try:
        size = path.write_bytes(text.encode())
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from error
    print(f"Wrote {path} ({size / 1000:,.0f} kB).")
    return 0


def _figure(services: Services, flags: argparse.Namespace) -> str:
    settings, messages = read_link(ExploreSettings, _query_in(flags.link or "/"))
    for message in messages:
        print(f"btw-dashboard: {message}", file=sys.stderr)
    enlarged = settings.panel if settings.panel in CHART.options else CHART.default
    export = FigureExport.of(settings, CHART.parse(flags.chart or enlarged), flags.slider)
    stage = ""
    while not isinstance(answer := export.advance(services, respond, "export"), str):
        if answer.stage != stage:
            print(stage := answer.stage, file=sys.stderr)
        time.sleep(answer.wait / 1000)
    return answer


def _query_in(link: str) -> str:
    """As in the browser, a link that names only a lesson has that lesson's settings."""
    refusal = InputError(f"{quoted(link)} is no link to Explore, such as '/?epsilon=0.05'.")
    try:
        parts = urlsplit(link)
    except ValueError as error:
        raise refusal from error
    given = dict(parse_qsl(parts.query, keep_blank_values=True))
    name = given.pop("lesson", None)
    lesson = LESSONS.get(name or "")
    if parts.path.rpartition("/")[2] or (name and (not lesson or lesson.route)):
        raise refusal
    return urlencode(given) or (lesson.query if lesson else "")
