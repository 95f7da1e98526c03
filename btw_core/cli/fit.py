"""`btw fit`."""

from argparse import ArgumentParser, Namespace
from dataclasses import fields, replace
from functools import partial
from pathlib import Path

import numpy as np

from btw_core.errors import InputError
from btw_core.jobs import Job, Pace
from btw_core.measures.rounding import round_down
from btw_core.networks.reading import AmbiguousFileError
from btw_core.networks.sample import SAMPLE
from btw_core.parameters import COUNTED, NODES, SEED, THREADS, Quantity
from btw_core.records import verdict
from btw_core.records.damage_laws import DamageLaws
from btw_core.records.fitting import (
    RecordFit,
    amount,
    check_system,
    curves_of,
    fit_cutoff,
    with_epsilon,
)
from btw_core.records.reading import ColumnInDoubt, read_record, sample_record
from btw_core.records.record import FLOOR, YEARS, Record
from btw_core.system import System

from . import flags as declare
from . import network
from .loading import network_to_simulate
from .progress import ProgressLine
from .report import Report, Rows

_ROWS = 8


def _declare(command: ArgumentParser) -> None:
    help_text = f"A column of sizes, a table in CSV or Excel, or {SAMPLE} (made-up outages)."
    command.add_argument("record", metavar="RECORD", help=help_text)
    command.add_argument("--column", metavar="COL", help="The record's column of sizes.")
    command.add_argument("--record-sheet", metavar="NAME", help="The record's sheet in a workbook.")
    floor = declare.reader(partial(FLOOR.parse_counting, of=Quantity.DAMAGE))
    command.add_argument("--floor", type=floor, help=f"{FLOOR.help} By default one is suggested.")
    years = replace(YEARS, help=f"{YEARS.help} By default the span of its dates.")
    declare.add(command, years, optional=True)
    command.add_argument("--network", metavar="FILE", help=f"To fit ε too. {network.WHAT}")
    network.add_simulated(command)
    counted = replace(COUNTED, help="A record is compared with damage.", default=Quantity.DAMAGE)
    for parameter in (counted.among(Quantity.DAMAGE), NODES, SEED, replace(THREADS, default=2)):
        declare.add(command, parameter)


def _fit(flags: Namespace) -> Report:
    """Fit a record of past events: its cutoff, and with a system, ε."""
    if flags.network is None and (network.has_data_flags(flags) or flags.changes):
        raise InputError("The flags of a system need its network; name it with --network FILE.")
    with ProgressLine("reading and fitting the record"):
        record = _record_of(flags)
        fit = fit_cutoff(record, flags.floor, flags.years, flags.seed)
    if flags.network is None:
        return _report(record, fit, [])
    found = network_to_simulate(flags.network, flags)
    system = System.of(found).changed(network.changes_of(found, flags))
    check_system(fit, system)
    with ProgressLine("simulating the system at each ε") as line:
        try:
            job = Job(DamageLaws(system, flags.seed), Pace(flags.threads))
            laws = job.finish(lambda step: line.show(step.share))
        except KeyboardInterrupt:
            return _report(record, fit, []).stopped("The cutoff is fitted, and ε is not.")
    return _report(record, with_epsilon(fit, laws), network.notes_on(found))


def _record_of(flags: Namespace) -> Record:
    if flags.record == SAMPLE and not Path(SAMPLE).is_file():
        return sample_record()
    # With no network, there is only one file that `--sheet` can mean.
    sheet = flags.record_sheet or (flags.sheet if flags.network is None else None)
    try:
        return read_record(flags.record, flags.column, sheet)
    except ColumnInDoubt as error:
        choices = ", ".join(f"“{heading}”" for heading in error.choices)
        message = f"Several columns could hold the sizes; say which with --column: {choices}."
        raise InputError(message) from error
    except AmbiguousFileError as error:
        if error.needs != "sheet":
            raise
        raise InputError(f"{str(error).rstrip('.')}; say which with --record-sheet.") from error


def _report(record: Record, fit: RecordFit, about_network: list[str]) -> Report:
    data = {own.name: getattr(fit, own.name) for own in fields(fit) if own.name[0] != "_"}
    curves, flags = curves_of(fit), verdict.risk_flags(fit)
    data |= {"column": record.column, "curves": curves._asdict()}
    notes = [*verdict.sentences(fit), *verdict.reading_notes(record), *about_network]
    if flags and fit.fits:
        notes.append(f"For advice, give btw risk the same system and:\n{flags}")
    return Report(data, [_table(fit, float(curves.sizes[-1]))], notes)


def _table(fit: RecordFit, largest: float) -> Rows:
    """The record against each fitted law, at round sizes."""
    spaced = np.geomspace(fit.floor, largest, _ROWS)[1:].tolist()
    sizes = np.unique([fit.floor, *(max(round_down(size), fit.floor) for size in spaced)])
    _, *shares = curves_of(fit, sizes)
    names = "share of the record", "by the cutoff law", "by the system"
    columns = [
        [name, *(f"{share:.2g}" for share in own)]
        for name, own in zip(names, shares, strict=True)
        if own is not None
    ]
    return list(zip(["at least", *(amount(own, fit.unit) for own in sizes)], *columns, strict=True))


COMMANDS = [("fit", _declare, _fit)]
