"""A result that does not look like a network is asked about, and opens once it is confirmed."""

import io
import json

import networkx as nx
import pytest

from btw_core import AmbiguousFileError, InputError, read_network
from btw_core.cli import main
from tests.core.reading.files import links, read, undirected
from tests.core.reading.writers import BY_NAME, BY_POSITION
from tests.processes import ROOT

RING = list(nx.cycle_graph(range(1, 13)).edges)
STAR = nx.relabel_nodes(nx.star_graph(20), "n{}".format)


def table(rows, head="", separator=","):
    return head + "".join(separator.join(map(str, row)) + "\n" for row in rows)


def graphml(graph):
    nx.write_graphml(graph, file := io.BytesIO())
    return file.getvalue()


def ring_named(pattern):
    return [(pattern.format(a), pattern.format(b)) for a, b in RING]


# Each file, what the question says, and the links that it holds once confirmed.
SIGNS = {
    "fractions": (table(ring_named("{}.25"), "from,to\n"), "fractions, such as “1.25”", 12),
    "decimal commas": (table(ring_named("{},5"), "from;to\n", ";"), "fractions", 12),
    "dates": (table(ring_named("2024-03-{:02}"), "from,to\n"), "dates or times", 12),
    "times": (graphml(nx.Graph(ring_named("10:{:02}:00"))), "dates or times", 12),
    "whole lines": (table(ring_named("{}~a~b~c")), "whole lines", 12),
    "a column of kinds": (
        table([(f"n{n // 2}", "abc"[n % 3]) for n in range(60)]),
        "only 3 values",
        60,
    ),
    "a layer first": (
        table([(layer, *link) for layer in (1, 2) for link in RING], separator=" "),
        "columns 2 and 3 look more like",
        19,
    ),
    "a star": (graphml(STAR), "stars, such as that around “n0”", 20),
    "a star beside a triangle": (
        graphml(nx.union(nx.star_graph(40), nx.cycle_graph("abc"))),
        "stars, such as that around “0”",
        43,
    ),
    "stars": (table([(f"n{n}", f"hub{n % 4}") for n in range(12)], "from,to\n"), "stars", 12),
    "lone pairs": (table([(n, n + 50) for n in range(12)], "from,to\n"), "lone pairs", 12),
    "names in two words": ("Ann Lee\nBob Lee\nAnn Ray\nBob Ray", "list of names", 4),
    "names with commas": ("Salem, OR\nSalem, MA\nDover, MA", "list of names", 3),
    "one line": ("Dear Ann, see you soon", "list of names or other text", 1),
    "SNAP's count": (table(RING, "# Nodes: 12 Edges: 17\n", "\t"), "declares 17 links, but 12", 12),
    "KONECT's count": (table(RING, "% sym unweighted\n% 40 12 12\n", " "), "declares 40", 12),
    "DIMACS' count": (table(RING, "c a ring\np tw 12 9\n", " "), "declares 9", 12),
    "GEXF's count": (
        '<gexf><graph><edges count="5"><edge source="a" target="b"/></edges></graph></gexf>',
        "declares 5 links, but 1",
        1,
    ),
}


@pytest.mark.parametrize("kind", SIGNS)
def test_each_sign_is_a_question_that_as_is_settles(kind):
    content, sign, edges = SIGNS[kind]
    with pytest.raises(AmbiguousFileError, match=sign) as question:
        read(content)
    assert question.value.needs == "as_is"
    assert read(content, as_is=True).graph.edges == edges


CLEAN = {
    "a hierarchy": nx.balanced_tree(6, 2),
    "a wheel": nx.wheel_graph(30),
    "a scale-free tree": nx.barabasi_albert_graph(200, 1, seed=1),
    "a club": nx.karate_club_graph(),
    "a ring beside lone pairs": nx.Graph(RING + [(n, n + 50) for n in range(20, 40)]),
    "addresses as names": nx.Graph(ring_named("10.0.0.{}")),
    "words as names": nx.florentine_families_graph(),
}


@pytest.mark.parametrize("kind", CLEAN)
@pytest.mark.parametrize("separator", [",", " "])
def test_clean_networks_open_without_a_question(kind, separator):
    pairs = CLEAN[kind].edges
    assert links(read(table(pairs, separator=separator))) == undirected(pairs)


@pytest.mark.parametrize(("declared", "rows"), [(12, RING), (24, RING), (12, RING + RING)])
def test_a_declared_count_may_include_repeats_and_reverses(declared, rows):
    assert read(table(rows, f"# Nodes: 12 Edges: {declared}\n")).graph.edges == 12


@pytest.mark.parametrize(
    "writer",
    ["write_gml", "write_gexf", "write_pajek", "node_link_data", "pandas matrix, CSV", "mmwrite"],
)
def test_a_real_star_opens_from_python_and_the_command_once_confirmed(writer, tmp_path, capsys):
    content = (BY_NAME.get(writer) or BY_POSITION[writer][0])(STAR)
    (path := tmp_path / "star").write_bytes(
        content.encode() if isinstance(content, str) else content
    )
    assert read_network(path, as_is=True).graph.degrees.max() == 20
    assert main(["network", str(path)]) == 2
    assert "add --as-is" in capsys.readouterr().err
    assert main(["network", str(path), "--as-is", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["edges"] == 20


@pytest.mark.parametrize("answer", [{"layout": "links"}, {"columns": ("1", "2")}])
def test_naming_the_layout_or_the_columns_confirms_a_shape(answer):
    assert links(read(table(STAR.edges, "from,to\n"), **answer)) == undirected(STAR.edges)


def test_a_layout_does_not_excuse_values_as_names():
    with pytest.raises(AmbiguousFileError, match="fractions"):
        read("a,0.5,1.5\nb,0.25\nc,2.5,7.5", layout="neighbours", header=False)


@pytest.mark.parametrize(
    "line",
    [
        "2024-01-01T10:00:0{0}Z WARN worker{0} worker1",
        "INFO:root:worker{0} worker1",
        '10.0.0.{0} - - [01/Jan/2024:10:00:00 +0000] "GET / HTTP/1.1" 200 5',
        "Jan  1 10:00:0{0} host cron[1]: job {0}",
    ],
)
def test_a_log_is_refused_even_as_it_is(line):
    with pytest.raises(InputError, match="is a log"):
        read("\n".join(map(line.format, range(5))), as_is=True)


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize("answer", [{}, {"as_is": True}, {"columns": ("1", "2")}])
def test_a_file_of_scenarios_is_never_a_network(version, answer):
    with pytest.raises(InputError, match="file of scenarios"):
        read_network(ROOT / "tests" / "data" / f"scenarios-v{version}.json", **answer)
