"""Each quirk of real files, in a small file of our own."""

import gzip
import io
import json
import re

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import io as scipy_io

from btw_core import AmbiguousFileError, InputError, as_network, read_network
from btw_core.networks.reading import Options, limits, read_bytes
from tests.core.reading.awkward_tables import AWKWARD
from tests.core.reading.files import (
    links,
    matpower_case,
    pandapower_net,
    read,
    rezipped,
    tarred,
    undirected,
    workbook,
    zipped,
)

KITE = [("Ås", "Bo"), ("Bo", "Cy"), ("Cy", "Ås"), ("Cy", "Di")]
CSV = "source,target\nÅs,Bo\nBo,Cy\nCy,Ås\nCy,Di\n"


def lines(template, head=""):
    return head + "".join(template.format(a=a, b=b, i=i) + "\n" for i, (a, b) in enumerate(KITE, 1))


def written(writer):
    file = io.BytesIO()
    writer(nx.Graph(KITE), file)
    return file.getvalue()


MATRIX = "Ås,Bo,Cy,Di\nÅs,0,1,1,0\nBo,1,0,1,0\nCy,1,1,0,2.5\nDi,0,0,2.5,0\n"
POSITIONS = {"nodes": [{"name": name} for name in ("Ås", "Bo", "Cy", "Di")]}
KITES = {
    "csv": CSV,
    **{name: CSV.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")},
    "gzip": gzip.compress(CSV.encode()),
    "crlf": CSV.replace("\n", "\r\n"),
    "cr": CSV.replace("\n", "\r"),
    "decomposed accent": CSV.replace("Ås", "A\u030as", 1),
    "excel hint": "sep=;\n" + CSV.replace(",", ";"),
    "decimal commas": lines("{a};{b};0,{i}", "Von;Nach;Gewicht\n"),
    "spaces and decimal commas": lines("{a} {b} 0,{i}"),
    "bars": lines(" {a} | {b} "),
    "arrows": lines("{a} -> {b}"),
    "quoted": lines('"{a}", "{b}", "x, y"', '"From Node", "To Node", note\n'),
    "single quotes": lines("'{a}','{b}'"),
    "networkx edge list": lines("{a} {b} {{'weight': {i}, 'x': 2}}"),
    "comments": lines("{a}\t{b}\n% so\n// on", "# It's \"odd, this\n# FromNodeId\tToNodeId\n"),
    "commented-out link": lines("{a} {b}") + "#Di Bo\n",
    "trailing comments": lines("{a} {b} # link {i}"),
    "titles and gaps": lines("{a},{b},\n,,\n", "Our grid,,\n\nExported,2020,\nSRC,DST,\n"),
    "title without headings": lines("{a},{b}", "Our grid\n"),
    "ends in the middle": lines("{i},x,{b},{a}", "name,kind,bus1,bus0\n"),
    "ids before names": lines("{a},{b},p,q", "sourceId,targetId,sourceName,targetName\n"),
    "dates are not ends": lines("1,2,{a},{b}", "start_date,end_date,origin,destination\n"),
    "unknown headings": lines("{a},{b},{i}", "Person,Friend,weight\n"),
    "units and total": lines("{a},{b},{i}", "from,to,length\n(id),(id),km\n") + "Total,4,10\n",
    "repeated headings": CSV + CSV,
    "matrix": "," + MATRIX,
    "matrix without a corner": MATRIX,
    "matrix with blanks": "Title\nnode," + MATRIX.replace("0", ""),
    "matrix without row names": "Ås Bo Cy Di\n0 1 1 0\n1 0 1 0\n1 1 0 1\n0 0 1 0\n",
    "xlsx": workbook(
        notes=[["Read me"]],
        nodes=[["id", "x"], ["Bo", 1]],
        edges=[[], [None, "To", "From"], *([None, *link] for link in KITE)],
    ),
    "graphml": written(nx.write_graphml),
    "graphml in latin-1": written(nx.write_graphml)
    .decode()
    .replace("utf-8", "ISO-8859-1")
    .encode("latin-1"),
    "gexf": written(nx.write_gexf).replace(b"1.2draft", b"1.3"),
    "gml": written(nx.write_gml),
    "gml on one line": b'Creator "[x]" ' + written(nx.write_gml).replace(b"\n", b" "),
    "pajek": written(nx.write_pajek),
    "pajek lists": '% c\n*Vertices 4\n1 "Ås"\n2 Bo\n3 Cy\n4 Di\n*Edgeslist\n1 2 3\n3 2 4 1\n',
    "pajek matrix": "*Vertices 4\n1 Ås\n2 Bo\n3 Cy\n4 Di\n"
    "*Matrix\n0 1 1 0\n0 0 1 0\n0 0 0 1\n0 0 0 0",
    "node-link": json.dumps(nx.node_link_data(nx.Graph(KITE))),
    "json by position": json.dumps(
        POSITIONS
        | {"links": [{"source": a, "target": b} for a, b in [(0, 1), (1, 2), (2, 0), (2, 3)]]}
    ),
    "cytoscape": json.dumps(nx.cytoscape_data(nx.Graph(KITE))),
    "flat elements": json.dumps([{"data": {"source": a, "target": b}} for a, b in KITE]),
    "json lists": json.dumps(nx.to_dict_of_lists(nx.Graph(KITE))),
    "cx": json.dumps(
        [
            {"nodes": [{"@id": i, "n": own["name"]} for i, own in enumerate(POSITIONS["nodes"])]},
            {"edges": [{"s": a, "t": b} for a, b in [(0, 1), (1, 2), (2, 0), (2, 3)]]},
        ]
    ),
    "adjacency list": written(nx.write_adjlist),
    "multiline adjacency list": written(nx.write_multiline_adjlist),
    "dot": 'strict graph "g" { node [shape=box]; Ås -- {Bo Cy}; Bo:n -- Cy -- "D" + "i" /* x */ }',
    "zip": zipped({"README.md": "Our grid", "grid/links.csv": CSV}),
    "tar": tarred({"links.csv": CSV, "._links.csv": "x"}),
    "matpower": matpower_case([(1, 2), (2, 3), (3, 1), (3, 4)], names=["Ås", "Bo", "Cy", "Di"]),
    "pandapower": pandapower_net(
        ["Ås", "Bo", "Cy", "Di"],
        line=[{"from_bus": a, "to_bus": b} for a, b in [(0, 1), (1, 2), (2, 0), (2, 3)]],
    ),
    "json pairs": json.dumps(KITE),
    "json lines": lines('{{"from": "{a}", "to": "{b}"}}'),
}


@pytest.mark.parametrize("name", KITES)
def test_every_form_gives_the_same_graph(name):
    assert links(read(KITES[name])) == undirected(KITE)


@pytest.mark.parametrize(
    ("text", "pairs"),
    [
        ("NA,nan\nnan,None\nNone,null", [("NA", "nan"), ("nan", "None"), ("None", "null")]),
        ("C#,F#\nF#,a # b", [("C#", "F#"), ("F#", "a # b")]),
        ("from,to\n#1 fan,Bo\nBo,Cy\nCy,Di", [("#1 fan", "Bo"), ("Bo", "Cy"), ("Cy", "Di")]),
        ("#a #b\n#b #c", [("#a", "#b"), ("#b", "#c")]),
        ("1 1000000000000\n007 7\n7 1", [(1, 10**12), ("007", 7), (7, 1)]),
        ("1,2.0\n2,3.0", [(1, 2), (2, 3)]),
        ("a,b\nb,c\nc,a", ["ab", "bc", "ca"]),
        ("a,b\nc,d", ["ab", "cd"]),
        ("u,v\n1,2", [(1, 2)]),
        ("node1,node2\nnode3,node4", [("node1", "node2"), ("node3", "node4")]),
        ("1 2 3\n2 3 1\n3 1 1", [(1, 2), (2, 3), (3, 1)]),
        ("0 1 1\n1 0 0\n1 0 0", [(1, 2), (1, 3)]),
        ("9 9 2\n1 2\n2 9", [(1, 2), (2, 9)]),
        (
            "New York,Los Angeles\nLos Angeles,O'Hare",
            [("New York", "Los Angeles"), ("Los Angeles", "O'Hare")],
        ),
    ],
)
def test_ids_are_text_and_no_link_is_mistaken(text, pairs):
    assert links(read(text)) == undirected(pairs)


@pytest.mark.parametrize("dense", [False, True])
@pytest.mark.parametrize("symmetry", ["general", "symmetric"])
def test_matrix_market_as_scipy_writes_it(dense, symmetry):
    matrix, file = nx.to_scipy_sparse_array(nx.path_graph(5)), io.BytesIO()
    scipy_io.mmwrite(file, matrix.toarray() if dense else matrix, symmetry=symmetry)
    assert links(read(file.getvalue())) == undirected((n, n + 1) for n in range(1, 5))


def test_what_was_dropped_is_counted():
    network = read("from,to,weight\na,b,1\nb,a,2\nc,c,1\nd,,\ne,f,0\n")
    assert tuple(vars(network.dropped).values()) == (1, 1, 2, False, True)
    assert network.components == 2
    assert "“from” and “to”" in network.source
    assert read("*Vertices 900\n*Arcs\n1 2").dropped.isolated == 898
    assert "“Bo” and “bo”" in read("Bo,Cy\nCy,bo").remarks[0]


def test_repeated_labels_stay_apart_and_coordinates_are_kept():
    nodes = "".join(f'node [ id {i} label "X" graphics [ x {i} y {i * i} ] ] ' for i in range(3))
    network = read(
        f"graph [ directed 1 {nodes} edge [ source 0 target 1 ] edge [ source 2 target 1 ] ]"
    )
    assert network.names == ["X (0)", "X (1)", "X (2)"]
    assert network.positions.tolist() == [[0, 0], [1, 1], [2, 4]]
    assert network.dropped.direction


@pytest.mark.parametrize(
    ("content", "needs", "answer"),
    [
        (
            lines("{i},{a},{b}", "Nr,Left,Right\n").replace("Nr", "Thing"),
            "columns",
            {"columns": ("left", "RIGHT")},
        ),
        (lines("{i},{a},{b}"), "columns", {"columns": ("2", "3")}),
        (lines("x,y,{a},{b}", "from,to,source,target\n"), "columns", {"columns": ("3", "4")}),
        (lines("{a},{b}", "Person,Friend\n"), "header", {"header": True}),
        (workbook(old=[["x", "y"], ["y", "z"]], new=KITE), "sheet", {"sheet": "new"}),
    ],
    ids=range(5),
)
def test_real_ambiguity_is_asked_about(content, needs, answer):
    with pytest.raises(AmbiguousFileError) as question:
        read(content)
    assert question.value.needs == needs
    assert links(read(content, **answer)) == undirected(KITE)


BOOK = workbook(s=KITE)
ENTITY = '<!DOCTYPE g [<!ENTITY e "text">]>'
REFUSALS = {
    "empty": lambda: b" \n",
    "no link between": lambda: "source,target\na,a\n",
    "only one column": lambda: "a\nb\nc\n",
    "Line 3 has 3 columns": lambda: "from,to\na,b\nParis, Texas,b\n",
    "Line 2 has 4 columns": lambda: "1 2\n2 3 4 5\n3 4\n",
    "never closed": lambda: 'from,to\n"a,b\nb,c\nc,d\nd,e\n',
    "no number": lambda: "," + MATRIX.replace("2.5", "?", 1),
    "pickle": lambda: b"\x80\x04\x95\x00",
    "gzip file is damaged": lambda: gzip.compress(CSV.encode())[:-9],
    "GML file is cut short": lambda: written(nx.write_gml)[:-4],
    "XML is damaged": lambda: written(nx.write_gexf)[:-20],
    "JSON is damaged": lambda: '{"links": [[1, 2]',
    "not GraphML or GEXF": lambda: "<html></html>",
    "file declares XML entities": lambda: f"{ENTITY}<graphml>&e;</graphml>",
    "workbook declares XML entities": lambda: rezipped(
        BOOK, "sheet1", lambda xml: ENTITY.encode() + xml
    ),
    "outside 1 to 2": lambda: "*Vertices 2\n*Edges\n1 3",
    "outside the 4": lambda: json.dumps(POSITIONS | {"links": [[0, 9]]}),
    "declares 2 entries but holds 1": lambda: "%%MatrixMarket matrix coordinate\n2 2 2\n1 2",
    "must be square": lambda: "%%MatrixMarket matrix coordinate\n2 3 1\n1 2",
    "is more than the limit of 50 MB": lambda: bytes(limits.MOST_BYTES + 1),
    "unpacks to more": lambda: gzip.compress(bytes(10**6)) * 2000,
    "unpacks to more than the limit": lambda: rezipped(
        BOOK, "sheet1", lambda xml: xml + b" " * 51_000_000
    ),
    "spans more": lambda: rezipped(
        BOOK, "sheet1", lambda xml: xml.replace(b'row r="4"', b'row r="999999999"')
    ),
    "holds more than the limit of 5,000,000 links": lambda: "1 2\n" * 5_100_000,
    "holds more than the limit of 5,000,000": lambda: "[" + "[]," * 6_000_000 + "[]]",
    "declares more than the limit of 10,000,000 nodes": lambda: "*Vertices 9999999999999\n",
    "declares more than the limit of 5,000,000 links": lambda: "%%MatrixMarket x\n9 9 9999999999\n",
    "more than it can hold": lambda: "%%MatrixMarket matrix array\n900000 900000\n",
    "20,000 columns": lambda: "a," * 30_000,
    "nests more": lambda: "graph [" * 1000,
    "nests too deep": lambda: "[" * 100_000,
}


@pytest.mark.parametrize("cause", REFUSALS)
def test_refusals_name_the_cause(cause):
    with pytest.raises(InputError, match=cause):
        read(REFUSALS[cause]())


def test_a_missing_file_is_refused_with_the_reason(tmp_path):
    with pytest.raises(InputError, match="No such file"):
        read_network(tmp_path / "absent.csv")


SAMPLES = [content.encode() if isinstance(content, str) else content for content in KITES.values()]
PIECES = st.binary(max_size=3) | st.sampled_from(
    [*(bytes([c]) for c in b'\n,;\t "#[]{}<>0-*'), b"null", b"1e999", b"\\ud800"]
)


@settings(max_examples=2500)
@given(
    st.sampled_from(SAMPLES),
    st.lists(st.tuples(st.floats(0, 1), st.integers(0, 12), PIECES), max_size=4),
)
@pytest.mark.slow
def test_no_damage_crashes_a_reader(sample, damage):
    for place, length, piece in damage:
        at = int(place * len(sample))
        sample = sample[:at] + piece + sample[at + length :]
    try:
        network = read(sample)
    except InputError:
        return
    assert len(network.names) == network.graph.nodes
    # Half of a surrogate pair could not be written to a page or a file.
    assert [name for name in network.names if re.search("[\ud800-\udfff]", name)] == []


@settings(max_examples=600)
@given(
    st.lists(
        st.lists(
            st.sampled_from(["", "0", "1", "a", "b", "to", "from", "#", '"', "x y"]), max_size=5
        ),
        max_size=6,
    ),
    st.sampled_from(",\t ;"),
    st.sampled_from([{}, {"columns": ("2", "3")}, {"columns": ("a", "b")}, {"header": True}]),
)
def test_no_table_crashes_the_reader(rows, separator, options):
    try:
        assert read("\n".join(separator.join(row) for row in rows), **options).graph.edges
    except InputError:
        return


def test_networkx_graphs_and_sparse_matrices_become_networks():
    graph = nx.MultiDiGraph([*KITE, ("Bo", "Ås"), ("Di", "Di")])
    graph.add_node("alone")
    network = as_network(graph)
    assert links(network) == undirected(KITE)
    assert tuple(vars(network.dropped).values()) == (1, 1, 1, True, False)
    assert links(as_network(nx.to_scipy_sparse_array(nx.path_graph(3)))) == undirected(
        [(0, 1), (1, 2)]
    )
    with pytest.raises(InputError, match="not list"):
        as_network(KITE)


# Each takes well under a second, and a reader whose time is quadratic takes 20 s or far more.
@pytest.mark.timeout(10)
@pytest.mark.parametrize("name", AWKWARD)
@pytest.mark.slow
def test_awkward_shapes_are_read_in_linear_time(name):
    graph = read_bytes(AWKWARD[name].encode(), Options(as_is=True)).graph
    assert (graph.edges, graph.degrees.max()) == (10_000, 10_000)


def test_a_first_link_is_kept_though_its_kind_reads_like_a_heading():
    assert links(read(lines("{a},{b},comment"))) == undirected(KITE)
