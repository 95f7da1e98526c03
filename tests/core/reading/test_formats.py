"""What is particular to one format or container."""

import bz2
import gzip
import io

import numpy as np
import openpyxl
import pytest
from scipy import sparse

from btw_core import AmbiguousFileError, InputError
from btw_core.cli import main
from btw_core.networks.reading import collector, limits
from tests.core.reading.files import links, read, rezipped, tarred, undirected, workbook, zipped

PATH = "from,to\na,b\nb,c\n"


def saved(save, *arrays, **named):
    file = io.BytesIO()
    save(file, *arrays, **named)
    return file.getvalue()


@pytest.mark.parametrize("pack", [zipped, lambda files: gzip.compress(tarred(files))])
def test_an_archive_of_several_networks_asks_which(pack):
    archive = pack({"old.csv": "from,to\nx,y\n", "new.csv": PATH, "README": "Two grids"})
    with pytest.raises(AmbiguousFileError) as question:
        read(archive)
    assert (question.value.needs, question.value.choices) == ("member", ["old.csv", "new.csv"])
    assert links(read(archive, member="new.csv")) == undirected(["ab", "bc"])


def test_a_file_packed_with_bzip2_is_unpacked():
    assert links(read(bz2.compress(PATH.encode()))) == undirected(["ab", "bc"])


def test_a_pajek_project_names_what_it_passed_over():
    project = (
        "*Partition p\n*Vertices 3\n1\n2\n2\n*Network roads\n*Vertices 3\n*Edges\n1 2\n"
        "*Network rails\n*Vertices 3\n*Edges\n2 3\n*Vector v\n*Vertices 3\n3 1\n"
    )
    assert links(read(project)) == undirected([(1, 2)])
    assert "Other networks in the file ignored: 1." in read(project).remarks
    assert links(read(project, member="2 rails")) == undirected([(2, 3)])


@pytest.mark.parametrize("node", [0, 4])
def test_pajek_refuses_a_node_outside_those_it_declares(node):
    with pytest.raises(InputError, match=f"Line 3 names node {node}, outside 1 to 3"):
        read(f"*Vertices 3\n*Edges\n1 {node}\n")


def test_pajeks_relations_are_joined_and_unknown_sections_refused():
    network = read('*Vertices 4\n*Arcs:1 "a"\n1 2\n*Edges\n2: 2 3\n2:3 4 0.5')
    assert links(network) == undirected([(1, 2), (2, 3), (3, 4)])
    with pytest.raises(InputError, match="Line 5 is in the section “\\*links”"):
        read("*Vertices 3\n*Edges\n1 2\n*Links\n2 3")


@pytest.mark.parametrize(
    ("whole", "graph"),
    [
        ("{}", 'graph [ node [ id "a" ] edge [ source "a" target "{}" ] ]\n'),
        ("<graphml>{}</graphml>", '<graph><node id="a"/><edge source="a" target="{}"/></graph>'),
    ],
    ids=["GML", "GraphML"],
)
def test_several_graphs_in_a_file_are_not_merged(whole, graph):
    network = read(whole.format(graph.format("b") + graph.format("c")))
    assert links(network) == undirected(["ab"])
    assert "Other networks in the file ignored: 1." in network.remarks


def test_gml_attributes_do_not_overwrite_the_structure():
    nodes = "".join(f'node [ id {i} label "n{i}" ID 7 Label "x" ] ' for i in range(3))
    network = read(f'graph [ {nodes} edge [ source 0 target 1 Source "2" Target "2" ] ]')
    assert links(network) == undirected([("n0", "n1")])


def test_dot_has_labels_places_and_direction():
    network = read('digraph { 1 [label="Oslo" pos="1,2!"]; 2 [pos="3,4"]; 1 -> 2 [label="x"] }')
    assert (network.names, network.dropped.direction) == (["Oslo", "2"], True)
    assert network.positions.tolist() == [[1, 2], [3, 4]]


def test_a_rectangular_sparse_matrix_has_two_sides_once_that_is_said():
    file = saved(sparse.save_npz, sparse.csr_array([[1, 0, 1], [0, 0, 1]]))
    with pytest.raises(AmbiguousFileError, match="2 by 3"):
        read(file)
    graph = read(file, layout="two-sided-matrix").graph
    assert (graph.nodes, graph.edges) == (4, 3)


def test_a_symmetric_matrix_read_as_two_sides_has_both_its_triangles():
    file = "%%MatrixMarket matrix coordinate pattern symmetric\n2 2 2\n1 1\n2 1\n"
    network = read(file, layout="two-sided-matrix")
    pairs = [("row 1", "column 1"), ("row 2", "column 1"), ("row 1", "column 2")]
    assert links(network) == undirected(pairs)
    assert network.dropped.duplicate_edges == 0


def test_the_limit_on_links_holds_where_a_file_declares_no_count(monkeypatch):
    for module in (collector, limits):
        monkeypatch.setattr(module, "MOST_LINKS", 3)
    three = "*Vertices 4\n*Edges\n1 2\n2 3\n3 4\n"
    assert read(three).graph.edges == 3
    with pytest.raises(InputError, match="more than the limit of 3 links"):
        read(three + "4 1\n")


def test_a_sheet_fills_merged_cells_and_skips_errors_and_bare_formulas():
    rows = [["from", "to"], ["a", "b"], [None, "c"], ["#N/A", "b"], ["c", "#REF!"], ["d", "=B2"]]
    book = openpyxl.load_workbook(io.BytesIO(workbook(s=rows)))
    book.active.merge_cells("A2:A3")
    network = read(saved(book.save))
    assert links(network) == undirected(["ab", "ac"])
    remarks = " ".join(network.remarks)
    assert "merged cell above them: 1" in remarks
    assert "Formulas without a value, skipped: 1" in remarks
    assert "#N/A" in remarks


STRICT = b"http://purl.oclc.org/ooxml/spreadsheetml/main"
REFUSALS = {
    "holds pickles": lambda: saved(
        np.savez, format="csr", shape=[2, 2], data=np.array([{}], dtype=object)
    ),
    "set of NumPy arrays": lambda: saved(np.savez, a=np.eye(3)),
    "holds another": lambda: zipped({"inner.zip": zipped({"links.csv": PATH})}),
    "archive is damaged": lambda: zipped({"links.csv": PATH})[:-30],
    "unpacks to more": lambda: zipped({"a": bytes(26 * 10**6), "b": bytes(26 * 10**6)}),
    "5,000 files": lambda: zipped({str(n): "" for n in range(limits.MOST_MEMBERS + 1)}),
    "Strict": lambda: rezipped(
        workbook(s=[["a", "b"]]), "xl/workbook.xml", lambda xml: xml + STRICT
    ),
    "NetCDF": lambda: b"CDF\x01" + bytes(40),
    "formulas": lambda: workbook(s=[["from", "to"], ["=C1", "=D1"]]),
    "DOT file is cut short": lambda: "graph { a -- b",
}


@pytest.mark.parametrize("cause", REFUSALS)
def test_refusals_name_the_cause(cause):
    with pytest.raises(InputError, match=cause):
        read(REFUSALS[cause]())


@pytest.mark.parametrize(
    "command",
    [
        "network {file}",
        "simulate --network {file} --cascades 1000",
        "protect --network {file} --count 1 --threshold 3",
        "risk --network {file} --cascades 2000 --count 0 --no-aiming",
        "sweep --network {file} --cascades 1000 --workers 1 --out {folder}/sweep",
    ],
    ids=lambda command: command.split()[0],
)
def test_every_command_says_what_it_understood(command, tmp_path, capsys):
    ring = "".join(f"n{i},n{(i + 1) % 12}\n" for i in range(12))
    (file := tmp_path / "ring.csv").write_text(f"from,to\n{ring}n0,n6\nn0,n3\n#N/A,n1\n")
    assert main([word.format(file=file, folder=tmp_path) for word in command.split()]) == 0
    printed = " ".join(capsys.readouterr().out.split())
    for remark in ("First links: “n0” – “n1”", "Most links: “n0” (4)", "#N/A"):
        assert remark in printed
