"""What was understood of a file, in the words that the pages and the commands share."""

import numpy as np

from btw_core.parameters import quoted

from .network import Network, data_of, offered_by

_HUBS = 3


def reading_notes(network: Network) -> list[str]:
    """Sentences to check a reading by. Of a generated network they say only what was left out."""
    dropped, choices = network.dropped, offered_by(network).choices
    keeps_repeats = choices.parallel or choices.weight is not None or choices.directed
    counted = {
        "self-loop": dropped.self_loops,
        "repeated link": 0 if keeps_repeats else dropped.duplicate_edges,
        "lone node": dropped.isolated,
    }
    parts = [f"{count:,} {name}{'s' * (count > 1)}" for name, count in counted.items() if count]
    parts += ["direction"] * (dropped.direction and not choices.directed)
    parts += ["weights"] * (dropped.weights and choices.weight is None)
    left_out = [f"Left out: {', '.join(parts)}."] if parts else []
    if not network.source:
        return left_out
    degrees = network.graph.degrees.astype(np.int64)
    hubs = np.argsort(-degrees, kind="stable")[:_HUBS].tolist()
    links = (" – ".join(quoted(network.name(end)) for end in link) for link in network.first_links)
    most = "Most neighbours" if data_of(network).arcs else "Most links"
    return [
        f"{network.source}.",
        *[f"First links: {', '.join(links)}."] * bool(network.first_links),
        f"{most}: {', '.join(f'{quoted(network.name(n))} ({degrees[n]:,})' for n in hubs)}.",
        *left_out,
        *network.remarks,
    ]
