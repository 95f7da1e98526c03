"""`btw network`, and the flags that choose a network for other commands."""

from argparse import ArgumentParser, Namespace
from dataclasses import asdict, replace
from pathlib import Path

from btw_core.errors import InputError
from btw_core.networks.description import reading_notes
from btw_core.networks.families import FAMILIES, Recipe
from btw_core.networks.network import Network
from btw_core.networks.node_lists import nodes_in_file
from btw_core.networks.reading import AmbiguousFileError, read_network
from btw_core.networks.reading.limits import MOST_BYTES, check_bytes
from btw_core.networks.reading.options import LAYOUTS, Layout
from btw_core.parameters import NODES, SHED
from btw_core.protection import Protection

from . import flags as declare
from .report import Report

WHAT = f"A file, or a family such as scale-free:gamma=2.5 ({', '.join(FAMILIES)})."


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


def recipe_of(name: str, nodes: object, seed: object) -> Recipe | None:
    """The recipe that a `--network` value describes, or `None` if it names a file."""
    is_family = name.partition(":")[0] in FAMILIES and not Path(name).is_file()
    return Recipe.parse(name, nodes, seed) if is_family else None


def network_of(name: str, flags: Namespace) -> Network:
    """Build or read the network of that name."""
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
    return [f"Read as: {source}", *notes] if source else []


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
    try:
        with flags.protect.open("rb") as file:
            data = file.read(MOST_BYTES + 1)
        check_bytes(len(data))
        return Protection(nodes_in_file(network, data), flags.shed or SHED.default)
    except OSError as error:
        raise InputError(f"Cannot read {flags.protect}: {error.strerror}.") from error
    except InputError as error:
        raise InputError(f"In {flags.protect}: {error}") from error


def _pair(text: str) -> tuple[str, str]:
    names = [name.strip() for name in text.split(",")]
    if len(names) != 2 or not all(names):
        raise InputError("Give two columns, as in from,to or 2,3.")
    return names[0], names[1]


def _declare(command: ArgumentParser) -> None:
    command.add_argument("file", metavar="FILE", help=WHAT)
    add_reading(command)


def _network(flags: Namespace) -> Report:
    """Say what a network file holds, and what is dropped to make it a simple graph."""
    network = network_of(flags.file, flags)
    graph, dropped = network.graph, asdict(network.dropped)
    size = {"nodes": graph.nodes, "edges": graph.edges, "components": network.components}
    size["largest_degree"] = int(graph.degrees.max())
    rows = [(key.replace("_", " "), value) for key, value in size.items()]
    rows += [(f"dropped: {key.replace('_', ' ')}", value) for key, value in dropped.items()]
    return Report(size | dropped, [rows], notes_on(network))


COMMANDS = [("network", _declare, _network)]
