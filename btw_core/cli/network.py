"""`btw network`, and the flags that choose a network for other commands."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, fields, replace
from pathlib import Path

from btw_core.changes import Change, changed
from btw_core.errors import InputError
from btw_core.networks.change_lists import changes_in_file
from btw_core.networks.choosing import Choices, amended
from btw_core.networks.description import reading_notes
from btw_core.networks.families import FAMILIES, Recipe
from btw_core.networks.joining import joined
from btw_core.networks.network import Network
from btw_core.networks.node_lists import nodes_in_file
from btw_core.networks.node_table import read_node_table
from btw_core.networks.offers import data_notes, offer_notes, offers_of
from btw_core.networks.reading import AmbiguousFileError, read_network
from btw_core.networks.reading.limits import check_bytes
from btw_core.networks.reading.options import LAYOUTS, Layout
from btw_core.networks.reading.plain_table import bytes_of
from btw_core.networks.sample import SAMPLE, sample_grid
from btw_core.parameters import NODES, SHED
from btw_core.protection import Protection

from . import flags as declare
from .report import Report

WHAT = (
    f"A file, {SAMPLE} (a made-up grid), or a family such as scale-free:gamma=2.5 "
    f"({', '.join(FAMILIES)})."
)
DATA_FLAGS = "node_data", "node_sheet", "key", *(own.name for own in fields(Choices))


def add_reading(command: ArgumentParser) -> None:
    """The flags that settle an ambiguous file."""
    help_text = "The two columns that hold a link's ends, by heading or by number from 1."
    command.add_argument("--columns", type=declare.reader(_pair), metavar="A,B", help=help_text)
    command.add_argument("--header", choices=("yes", "no"), help="Whether a table has headings.")
    layouts = "; ".join(f"{name}: {meaning}" for name, meaning in LAYOUTS.items())
    command.add_argument("--layout", metavar="KIND", help=f"What a table holds. {layouts}.")
    command.add_argument("--sheet", help="The sheet of a workbook to read.")
    command.add_argument("--member", help="The file in an archive, or network in a Pajek project.")
    help_text = "Accept a file that does not look like a network, such as a star."
    command.add_argument("--as-is", action="store_true", help=help_text)


def add_system(command: ArgumentParser) -> None:
    """The flags that choose what the model uses besides the wiring."""
    help_text = "A table of nodes, in CSV or Excel, to join to the network by name."
    command.add_argument("--node-data", type=Path, metavar="FILE", help=help_text)
    command.add_argument("--node-sheet", metavar="NAME", help="That table's sheet in a workbook.")
    columns = {
        "key": "That table's column of names. Its first by default.",
        "load": "The column of loads, in proportion to which drops land.",
        "value": "The column of what is lost when a node topples.",
        "region": "The column of the nodes' regions.",
        "weight": "The column of the links' weights. Each row becomes 1 to 16 parallel links.",
    }
    for name, help_text in columns.items():
        command.add_argument(f"--{name}", metavar="COL", help=help_text)
    command.add_argument("--parallel", action="store_true", help="Count each repeat of a link.")
    help_text = "Move grains only from a link's first end to its second."
    command.add_argument("--directed", action="store_true", help=help_text)


def add_simulated(command: ArgumentParser) -> None:
    """All that says which system to simulate, but for `--network` itself."""
    add_reading(command)
    add_system(command)
    help_text = (
        "A CSV file action,a,b, where the action is add, cut or remove and nodes go by name."
    )
    command.add_argument("--changes", type=Path, metavar="FILE", help=help_text)


def has_data_flags(flags: Namespace) -> bool:
    """Whether any flag of `add_system` was given."""
    return any(getattr(flags, name) not in (None, False) for name in DATA_FLAGS)


def recipe_of(name: str, nodes: object, seed: object) -> Recipe | None:
    """The recipe that a `--network` value describes, or `None` if it names a file."""
    is_family = name.partition(":")[0] in FAMILIES and not Path(name).is_file()
    return Recipe.parse(name, nodes, seed) if is_family else None


def network_of(name: str, flags: Namespace) -> Network:
    """Build or read the network of that name, with the data that any flags choose."""
    network, given = _wiring(name, flags), vars(flags)
    if given.get("node_data") is not None:
        with _content_of(flags.node_data) as data:
            network = joined(network, read_node_table(data, flags.node_sheet), flags.key)
    elif given.get("key") is not None or given.get("node_sheet") is not None:
        raise InputError("--key and --node-sheet apply to a table; name it with --node-data FILE.")
    choices = {own.name: given[own.name] for own in fields(Choices) if own.name in given}
    return amended(network, Choices(**choices))


def changes_of(network: Network, flags: Namespace) -> tuple[Change, ...]:
    """The changes that `--changes` lists, which are known to fit the network."""
    if getattr(flags, "changes", None) is None:
        return ()
    with _content_of(flags.changes) as data:
        changes = tuple(Change(*row) for row in changes_in_file(network, data))
        changed(network, changes)
    return changes


@contextmanager
def _content_of(path: Path) -> Iterator[bytes]:
    """A second file's bytes. Errors about them say which file is meant."""
    data = bytes_of(path)
    try:
        check_bytes(len(data))
        yield data
    except InputError as error:
        flag = {"key": "--key COL", "sheet": "--node-sheet NAME"}.get(getattr(error, "needs", ""))
        message = f"{str(error).rstrip('.')}; say which with {flag}." if flag else error
        raise InputError(f"In {path}: {message}") from error


def _wiring(name: str, flags: Namespace) -> Network:
    if name == SAMPLE and not Path(name).is_file():
        return sample_grid()
    if recipe := recipe_of(name, getattr(flags, "nodes", NODES.default), getattr(flags, "seed", 1)):
        return recipe.build()
    header = None if flags.header is None else flags.header == "yes"
    try:
        return read_network(
            name,
            columns=flags.columns,
            header=header,
            sheet=flags.sheet,
            layout=flags.layout,
            member=flags.member,
            as_is=flags.as_is,
        )
    except AmbiguousFileError as error:
        raise InputError(_with_flags(error)) from error


def notes_on(network: Network) -> list[str]:
    """What every command says of the file that it has read."""
    source, *notes = reading_notes(network) if network.source else [""]
    return [*([f"Read as: {source}", *notes] if source else []), *data_notes(network)]


def _with_flags(question: AmbiguousFileError) -> str:
    if question.needs != "as_is":
        return f"{str(question).rstrip('.')}; say with {_answers(question)}."
    otherwise = "; if not, say what it holds with --columns or --layout" * bool(question.rows)
    return f"{question} If it is the network that you mean, add --as-is{otherwise}."


def _answers(question: AmbiguousFileError) -> str:
    if question.needs == "layout":
        return " or ".join(f"--layout {own} ({LAYOUTS[Layout(own)]})" for own in question.choices)
    usual = {"columns": "FIRST,SECOND", "header": "yes or no"}
    return f"--{question.needs} {usual.get(question.needs, 'NAME')}"


def add_protection(command: ArgumentParser) -> None:
    """The flags that protect some of the network's nodes."""
    help_text = "A file that names the nodes to protect, one on each line."
    command.add_argument("--protect", type=Path, metavar="FILE", help=help_text)
    declare.add(command, replace(SHED, help=f"{SHED.help} 1 by default."), optional=True)


def protection_of(network: Network, flags: Namespace) -> Protection:
    """The protection that those flags describe."""
    if flags.protect is None:
        if flags.shed is not None:
            raise InputError("--shed applies to protected nodes; name them with --protect FILE.")
        return Protection()
    with _content_of(flags.protect) as data:
        return Protection(nodes_in_file(network, data), flags.shed or SHED.default)


def _pair(text: str) -> tuple[str, str]:
    names = [name.strip() for name in text.split(",")]
    if len(names) != 2 or not all(names):
        raise InputError("Give two columns, as in from,to or 2,3.")
    return names[0], names[1]


def _declare(command: ArgumentParser) -> None:
    command.add_argument("file", metavar="FILE", help=WHAT)
    add_reading(command)
    add_system(command)


def _network(flags: Namespace) -> Report:
    """Say what a network file holds, and what is dropped to make it a simple graph."""
    network = network_of(flags.file, flags)
    graph, dropped = network.graph, asdict(network.dropped)
    size = {"nodes": graph.nodes, "edges": graph.edges, "components": network.components}
    size["largest_degree"] = int(graph.degrees.max())
    rows = [(key.replace("_", " "), value) for key, value in size.items()]
    rows += [(f"dropped: {key.replace('_', ' ')}", value) for key, value in dropped.items()]
    offers = offers_of(network)
    notes = [*notes_on(network), *offer_notes(network, offers)]
    return Report(size | dropped | {"offers": asdict(offers)}, [rows], notes)


COMMANDS = [("network", _declare, _network)]
