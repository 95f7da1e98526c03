"""Random graphs with awkward names, and every form in which NetworkX, pandas and SciPy write them.

A writer gives the file, and how each node is named in it.
"""

import io
import json
import random
from functools import partial

import networkx as nx
import numpy as np
import pandas as pd
import scipy.io
import scipy.sparse

_WORDS = "ash elm fir oak yew bay box fig gum lime pine plum teak alder beech birch cedar hazel"
_TREES = _WORDS.split()
_ODD = [
    *(
        "NA",
        "nan",
        "None",
        "null",
        "007",
        "7",
        "1e3",
        "-4",
        "x",
        "X11",
        "V1",
        "TRUE",
        "Łódź",
        "東京",
    ),
    *("O'Hare", 'the "hub"', "a,b", "c;d", "e|f", "New York", "#tag", "%share", "C#", "=1+1"),
    *("<b>", "a&b", "{x}", "(p)", "[q]", "node", "graph", "weight", "label", "id", "a:b", "x.y"),
]
NAMINGS = {
    "from 0": lambda _, count: list(range(count)),
    "from 1": lambda _, count: list(range(1, count + 1)),
    "gaps": lambda chance, count: chance.sample(range(2, 900), count),
    "words": lambda chance, count: chance.sample(_TREES, count),
    "series": lambda _, count: [f"n{node}" for node in range(count)],
    "spaces": lambda chance, count: [
        f"{tree} {chance.choice(['wood', 'hill', 'end'])}" for tree in chance.sample(_TREES, count)
    ],
    "tuples": lambda _, count: [divmod(node, 3) for node in range(count)],
    "odd": lambda chance, count: chance.sample(_ODD + _TREES, count),
}


def random_graph(seed, naming):
    chance = random.Random(f"{seed} {naming}")
    count = chance.randint(4, 16)
    shapes = (
        partial(nx.gnp_random_graph, count, chance.uniform(0.2, 0.7)),
        partial(nx.gnm_random_graph, count, count),
        partial(nx.random_labeled_tree, count),
        partial(nx.barabasi_albert_graph, count, 2),
        partial(nx.random_regular_graph, 3, count - count % 2),
    )
    graph = chance.choice(shapes)(seed=chance.randrange(10**6))
    graph.add_edges_from([(0, 2), (2, 3), (1, 3)] * (len(graph.edges) < 3))
    if chance.random() < 0.5:
        weight = chance.choice([partial(chance.randint, 1, 9), lambda: chance.randint(1, 99) / 8])
        nx.set_edge_attributes(graph, {link: weight() for link in graph.edges}, "weight")
    return nx.relabel_nodes(graph, dict(enumerate(NAMINGS[naming](chance, len(graph)))))


def _filed(write):
    file = io.BytesIO()
    write(file)
    return file.getvalue()


def _networkx(write, **options):
    return lambda graph: _filed(partial(write, nx.relabel_nodes(graph, str), **options))


def _json(convert):
    return lambda graph: json.dumps(convert(nx.relabel_nodes(graph, _as_json)))


def _as_json(node):
    return str(node) if isinstance(node, tuple) else node


def _plain(graph):
    return nx.relabel_nodes(graph, _as_json)


def _links(graph, headings):
    frame = nx.to_pandas_edgelist(_plain(graph))
    return frame.set_axis([*headings][: frame.shape[1]], axis="columns")


_FRAMES = {
    "links": partial(_links, headings=("source", "target", "weight")),
    "links headed 0, 1": partial(_links, headings=range(3)),
    "links headed in own words": partial(_links, headings=("Giver", "Taker", "Gifts")),
    "matrix": lambda graph: nx.to_pandas_adjacency(_plain(graph)),
    "matrix of 0 and 1": lambda g: nx.to_pandas_adjacency(_plain(g), weight=None, dtype=int),
}
_PANDAS = {
    "CSV": lambda frame: frame.to_csv(),
    "CSV without index": lambda frame: frame.to_csv(index=False),
    "tabs": lambda frame: frame.to_csv(sep="\t"),
    "spaces without index": lambda frame: frame.to_csv(sep=" ", index=False),
    "semicolons": lambda frame: frame.to_csv(sep=";", decimal=","),
    "no corner": lambda frame: frame.to_csv(index_label=False),
    "Excel": lambda frame: _filed(frame.to_excel),
    **{
        f"JSON, {orient}": partial(pd.DataFrame.to_json, orient=orient)
        for orient in ("columns", "index", "records", "split", "table")
    },
}
BY_NAME = {
    **{
        f"{write.__name__} {delimiter!r} {options}": _networkx(
            write, delimiter=delimiter, **options
        )
        for delimiter in " ,\t"
        for write, options in (
            (nx.write_edgelist, {}),
            (nx.write_edgelist, {"data": False}),
            (nx.write_weighted_edgelist, {}),
            (nx.write_adjlist, {}),
            (nx.write_multiline_adjlist, {}),
        )
    },
    **{
        write.__name__: _networkx(write)
        for write in (nx.write_gml, nx.write_graphml, nx.write_gexf, nx.write_pajek)
    },
    **{
        convert.__name__: _json(convert)
        for convert in (
            nx.node_link_data,
            nx.adjacency_data,
            nx.cytoscape_data,
            nx.to_dict_of_lists,
            nx.to_dict_of_dicts,
        )
    },
    "list of pairs": _json(lambda graph: list(graph.edges)),
    "pandas links without headings": lambda g: _FRAMES["links"](g).to_csv(
        header=False, index=False
    ),
    **{
        f"pandas {kind}, {form}": lambda graph, make=make, write=write: write(make(graph))
        for kind, make in _FRAMES.items()
        for form, write in _PANDAS.items()
    },
}


def _sparse(write, form):
    return lambda graph: _filed(lambda f: write(f, nx.to_scipy_sparse_array(graph).asformat(form)))


def _dense(write):
    return lambda graph: _filed(lambda file: write(file, nx.to_numpy_array(graph)))


# Each with the number of its first node.
BY_POSITION = {
    **{
        f"save_npz, {form}": (_sparse(scipy.sparse.save_npz, form), 0)
        for form in ("csr", "csc", "coo", "dia", "bsr")
    },
    "mmwrite": (_sparse(scipy.io.mmwrite, "coo"), 1),
    "mmwrite, dense": (_dense(scipy.io.mmwrite), 1),
    "savemat": (_dense(lambda file, matrix: scipy.io.savemat(file, {"A": matrix})), 1),
    "savetxt": (_dense(np.savetxt), 1),
    "savetxt, commas": (_dense(partial(np.savetxt, delimiter=",", fmt="%g")), 1),
    "matrix as JSON": (lambda graph: json.dumps(nx.to_numpy_array(graph).tolist()), 1),
}
