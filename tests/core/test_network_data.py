"""Loads, values, regions, weights and direction, from users' files."""

import json
import pickle
import random
from importlib.resources import files

import networkx as nx
import numpy as np
import openpyxl
import pytest
import scipy

from btw_core import AmbiguousFileError, InputError, System, as_network, read_network
from btw_core.cli import main
from btw_core.networks.change_lists import changes_in_file
from btw_core.networks.choosing import Choices, chosen
from btw_core.networks.joining import joined
from btw_core.networks.network import arcs_of, data_of, fingerprint
from btw_core.networks.node_table import read_node_table
from btw_core.networks.offers import data_notes, join_report, offers_of
from btw_core.networks.places import is_geographic
from btw_core.networks.reading import Options, read_bytes
from btw_core.networks.sample import sample_grid
from scripts.sample_grid import tables
from tests.processes import ROOT


def read(text):
    return read_bytes(text.encode(), Options(as_is=True))


TOWNS = read("from,to\nOslo,Mo i Rana\nMo i Rana,7\n7,Oslo\nIsle,Isle\n")


def with_table(text, key=None, **choices):
    return chosen(joined(TOWNS, read_node_table(text.encode()), key), Choices(**choices))


@pytest.mark.parametrize(
    "text",
    [
        "name,Load\nOslo,1234.5\nMo i Rana,2\n7,3\n",
        "name;Load (MW)\n7.0;3\nOSLO;1.234,5\nmo  i rana;2,0\n",
        'Loads in 2024\n\nname,load_mw\n,MW\nOslo,"1,234.5"\nMo i Rana,2\n7,3\nTotal,1239.5\n',
        "name\tLoad\nOslo\t1 234,5\nMo i Rana\t2\n7\t3\n7\t3,0\n",
    ],
)
def test_tables_as_people_save_them(text):
    assert data_of(with_table(text, load="Load")).load.tolist() == [1234.5, 2, 3]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('name,Load\nOslo,"1,234"\n7,3\n', "Line 2 .*decimal or thousands"),
        ("name;Load\nOslo;1.234\n7;3\n", "decimal or thousands"),
        ("name,Load\nOslo,1,234\n7,3\n", "Line 2 has 3 columns"),
        ("name,Load\nOslo,lots\n7,3\n", "Line 2 .*“lots”"),
        ("name,Load\nOslo,0\n7,-3\n", "No node has a load above 0"),
        ("name,Load\nOslo,1\n7,3\noslo,2\n", "Lines 2 and 4 are both for “Oslo”"),
        ("name,Load (MW),Load (kW)\nOslo,1,1\n7,3,3\n", "could be any of"),
        ("name,Size\nOslo,1\n7,3\n", "no column “Load”"),
        ("Oslo,1\n7,3\nMo i Rana,2\n", "add headings"),
    ],
)
def test_tables_that_are_refused(text, message):
    with pytest.raises(InputError, match=message):
        with_table(text, load="Load")


def test_the_join_reports_both_sides_and_what_is_left_out():
    text = "name,load,zone\nOslo,5,N\n7,-1,\nIsle,3,S\nRome,2,S\nOslo,5,N\n"
    network = with_table(text, load="load", region="zone")
    report, notes = join_report(network), " ".join(data_notes(network))
    assert (report.missing, report.unknown, report.repeated) == ((1,), ("Rome",), ("Oslo",))
    assert data_of(network).regions.labels == ("N", "(none)")
    assert all(own in notes for own in ("blank load", "negative load", "3 of the load"))
    assert fingerprint(chosen(network, Choices())) == fingerprint(TOWNS)


def test_few_matches_ask_for_the_key():
    text = "code,town,load\nA,Oslo,1\nB,7,2\nC,Mo i Rana,3\n"
    with pytest.raises(AmbiguousFileError) as caught:
        with_table(text)
    assert (caught.value.needs, caught.value.choices[0]) == ("key", "town")
    assert data_of(with_table(text, "town", load="load")).load.tolist() == [1, 3, 2]


def test_a_workbook_joins_on_the_ids_of_a_file_with_labels(tmp_path):
    network = read('*Vertices 3\n1 "a"\n2 "b"\n3 "c"\n*Edges\n1 2\n2 3\n')
    book = openpyxl.Workbook()
    for row in (["Buses"], ["id", "load"], [3, 1.234], [1, 5], [2, 6]):
        book.active.append(row)
    book.save(tmp_path / "nodes.xlsx")
    system = System.of(network, node_data=tmp_path / "nodes.xlsx", load="load")
    assert data_of(system.network).load.tolist() == [5, 6, 1.234]


def weighted(kind):
    graph = kind()
    graph.add_nodes_from(
        (name, {"Load": load}) for name, load in zip("abc", (1.5, 2.0, 3.0), strict=True)
    )
    graph.add_weighted_edges_from([("a", "b", 2.0), ("b", "c", 2.0), ("c", "a", 5.0)])
    return graph


WRITERS = {
    "graphml": nx.write_graphml,
    "gexf": nx.write_gexf,
    "gml": nx.write_gml,
    "json": lambda graph, path: path.write_text(json.dumps(nx.node_link_data(graph))),
    "adjacency": lambda graph, path: path.write_text(json.dumps(nx.adjacency_data(graph))),
    "pajek": lambda graph, path: nx.write_pajek(
        nx.from_pandas_edgelist(
            nx.to_pandas_edgelist(graph), edge_attr=True, create_using=type(graph)
        ),
        path,
    ),
    "matrix": lambda graph, path: nx.to_pandas_adjacency(graph).to_csv(path),
    "mtx": lambda graph, path: scipy.io.mmwrite(path, nx.to_scipy_sparse_array(graph)),
    "object": None,
}


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
@pytest.mark.parametrize("name", WRITERS)
def test_each_format_keeps_its_attributes_and_direction(name, kind, tmp_path):
    graph, path = weighted(kind), tmp_path / f"network.{name}"
    if WRITERS[name]:
        WRITERS[name](graph, path)
    network = pickle.loads(pickle.dumps(read_network(path) if WRITERS[name] else as_network(graph)))
    order = np.argsort(network.names)
    used = chosen(network, Choices(weight="weight", directed=graph.is_directed()))
    counts = arcs_of(used).adjacency().toarray()[np.ix_(order, order)]
    assert (counts == np.floor(nx.to_numpy_array(graph) / 2 + 0.5)).all()
    if name not in ("pajek", "matrix", "mtx"):
        assert data_of(chosen(network, Choices("load"))).load[order].tolist() == [1.5, 2, 3]
    if not graph.is_directed():
        assert not offers_of(network).parallel
        with pytest.raises(InputError, match="Direction cannot be used"):
            System.of(network, directed=True)


def test_graphml_defaults_and_mixed_direction():
    network = read(
        '<graphml><key id="d" for="node" attr.name="Load"><default>4</default></key>'
        '<graph edgedefault="directed"><node id="a"><data key="d">1</data></node><node id="b"/>'
        '<node id="c"/><edge source="a" target="b"/>'
        '<edge source="b" target="c" directed="false"/></graph></graphml>'
    )
    data = data_of(chosen(network, Choices(load="Load", directed=True)))
    assert (data.load.tolist(), data.arcs.neighbours.tolist()) == ([1, 4, 4], [1, 2, 1])


def test_pandapower_sums_loads_and_counts_circuits():
    def frame(columns, *rows):
        content = {"columns": columns.split(), "index": list(range(len(rows))), "data": rows}
        return {"_class": "DataFrame", "_object": json.dumps(content)}

    net = {
        "bus": frame("vn_kv", [110], [110], [110]),
        "load": frame("bus p_mw in_service", [1, 2, True], [1, 3, True], [2, 9, False]),
        "line": frame("from_bus to_bus max_i_ka parallel", [0, 1, 1, 2], [1, 2, 3, 1]),
    }
    network = read(json.dumps(net))
    assert data_of(chosen(network, Choices("p_mw"))).load.tolist() == [0, 5, 0]
    assert System.of(network, parallel=True).links == 3
    assert System.of(network, weight="rating_mva").links == 5


def test_repeated_rows_add_up_and_blank_weights_are_one_link():
    network = read("from,to,w\na,b,1\nb,a,1\nb,c,\nc,d,2.5\nd,a,99\nd,d,0.1\n")
    assert System.of(network, parallel=True).links == 5
    assert System.of(network, weight="w").links == 1 + 1 + 1 + 3 + 16


def test_entries_for_each_node_are_checked():
    assert data_of(System.of(TOWNS, region=[2, 10, None]).network).regions.labels[1] == "10"
    with pytest.raises(InputError, match="each of the 3 nodes"):
        System.of(TOWNS, load=[1, 2])
    with pytest.raises(InputError, match="at most 1,000 regions"):
        System.of(as_network(nx.path_graph(1001)), region=range(1001))


def test_changes_by_name():
    rows = changes_in_file(TOWNS, b"Action;a;b\nCut;oslo;7.0\nremove;Mo i Rana;\n")
    assert rows == [("cut", 0, 2), ("remove", 1, None)]
    for text in (b"cut,Oslo,7\nopen,Oslo,7\n", b"cut,Oslo,7\nadd,Oslo\n", b"\nadd,Oslo,Rome\n"):
        with pytest.raises(InputError, match=r"[Ll]ine 2"):
            changes_in_file(TOWNS, text)


def test_the_sample_is_what_its_script_makes_and_its_rows_can_be_shuffled(tmp_path):
    folder = files("btw_core.networks.sample")
    for name, rows in tables().items():
        lines = (folder / name).read_text("utf-8").splitlines()[1:]
        assert lines == [",".join(map(str, row)) for row in rows]
    headings, *rows = (folder / "buses.csv").read_text("utf-8").splitlines()[1:]
    random.Random(1).shuffle(rows)
    (tmp_path / "buses.csv").write_text("\n".join([headings, *rows]))
    wiring = read_network(ROOT / "btw_core/networks/sample/lines.csv")
    columns = {"load": "Load", "value": "Value", "region": "Region"}
    assert System.of(wiring, node_data=tmp_path / "buses.csv", **columns) == System.of(
        sample_grid()
    )
    assert is_geographic(sample_grid())
    assert sample_grid().components == 1


def test_the_command_says_what_is_offered_and_used(capsys):
    assert main(["network", "sample", "--weight", "rating", "--json"]) == 0
    answer = json.loads(capsys.readouterr().out)
    assert answer["offers"]["node_labels"][0]["labels"] == 5
    assert any("load from" in note and "weights from" in note for note in answer["notes"])


def test_a_table_of_numbered_links_is_not_taken_for_one_of_nodes(tmp_path):
    (path := tmp_path / "lines.csv").write_text("name,bus0,bus1,MW\n1,1,2,5\n2,2,3,6\n3,3,1,7\n")
    with pytest.raises(AmbiguousFileError, match="table of links, not of nodes"):
        System.of(read_network(path), node_data=path, load="MW")
