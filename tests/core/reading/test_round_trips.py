"""Whatever NetworkX, pandas or SciPy writes comes back as the same graph, if need be by asking."""

import networkx as nx
import pytest

from btw_core import AmbiguousFileError, InputError
from tests.core.reading.files import links, read, undirected
from tests.core.reading.writers import BY_NAME, BY_POSITION, NAMINGS, random_graph

GRAPHS = [random_graph(seed, naming) for seed in range(3) for naming in NAMINGS]
WRITERS = BY_NAME | {writer: write for writer, (write, _) in BY_POSITION.items()}
READ = [writer for writer in WRITERS if writer != "savemat"]


def right_answers(graph, writer):
    if writer in BY_POSITION:
        return [undirected(nx.convert_node_labels_to_integers(graph, BY_POSITION[writer][1]).edges)]
    answers = [undirected(graph.edges)]
    if "headed 0, 1" in writer and "without index" in writer and {0, 1} & set(graph):
        answers.append(answers[0] | undirected([(0, 1)]))  # That graph has the very same file.
    if "matrix" in writer and str(next(iter(graph)))[0] in "#%":  # Its headings are a comment.
        answers.append(undirected(nx.convert_node_labels_to_integers(graph, 1).edges))
    if "Excel" in writer and "=1+1" in graph:  # pandas writes it as a formula, without a value.
        answers.append({link for link in answers[0] if "=1+1" not in link})
    return answers


def cuts_names(graph, writer):
    """NetworkX does not quote a name that holds the separator, so the file loses the graph."""
    is_spaced = " ' ' " in writer and "multiline" not in writer
    return is_spaced and any(isinstance(node, str) and " " in node for node in graph)


def graphs_for(writer):
    return GRAPHS[: len(NAMINGS) if "Excel" in writer else None]


def read_with_answers(content, writer):
    """The network, and what was asked on the way to it. Only pandas' links may be asked about."""
    has_index = "without index" not in writer and "records" not in writer
    truth = {"columns": ("2", "3") if has_index else ("1", "2"), "header": True}
    answers = {}
    while True:
        try:
            return read(content, **answers), set(answers)
        except AmbiguousFileError as question:
            if "pandas links" not in writer or question.needs not in truth.keys() - answers.keys():
                raise
            answers[question.needs] = truth[question.needs]


@pytest.mark.parametrize("writer", READ)
def test_every_graph_comes_back_once_any_question_is_answered(writer):
    graphs, asked = [graph for graph in graphs_for(writer) if not cuts_names(graph, writer)], set()
    assert len(graphs) >= len(NAMINGS)
    for graph in graphs:
        network, questions = read_with_answers(WRITERS[writer](graph), writer)
        assert links(network) in right_answers(graph, writer)
        asked |= questions
    if "in own words" in writer or ("pandas links" in writer and "no corner" in writer):
        assert "columns" in asked
    elif "headed 0, 1" in writer and "without index" in writer:
        assert asked == {"header"}
    else:
        assert not asked


@pytest.mark.parametrize("writer", [w for w in READ if any(cuts_names(g, w) for g in GRAPHS)])
def test_names_that_were_cut_at_their_spaces_give_no_graph(writer):
    graphs = [graph for graph in GRAPHS if cuts_names(graph, writer)]
    for graph in graphs:
        with pytest.raises(InputError):
            read(WRITERS[writer](graph))


def test_a_matlab_file_is_refused_by_name():
    with pytest.raises(InputError, match=r"MATLAB \.mat"):
        read(WRITERS["savemat"](GRAPHS[0]))
