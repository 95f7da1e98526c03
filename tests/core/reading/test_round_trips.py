"""Whatever NetworkX, pandas or SciPy writes comes back as the same graph, or is refused."""

from contextlib import suppress

import networkx as nx
import pytest

from btw_core import InputError
from tests.core.reading.files import links, read, undirected
from tests.core.reading.writers import BY_NAME, BY_POSITION, NAMINGS, random_graph

GRAPHS = [random_graph(seed, naming) for seed in range(3) for naming in NAMINGS]
# These need the user's word, or are not read at all.
ASKED = ("in own words", "savemat")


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


@pytest.mark.parametrize("writer", [*BY_NAME, *BY_POSITION])
def test_never_another_graph(writer):
    write, outcomes = BY_NAME.get(writer) or BY_POSITION[writer][0], []
    for graph in GRAPHS[: len(NAMINGS) if "Excel" in writer else None]:
        content = write(graph)
        with suppress(InputError):
            outcomes.append(links(read(content)) in right_answers(graph, writer))
    assert all(outcomes)
    assert len(outcomes) >= 5 or any(kind in writer for kind in ASKED)
