"""The link that takes a page's network and scenario to Watch."""

from btw_app.callbacks.server.services import Services
from btw_app.layouts.pages.watch.settings import query_for
from btw_app.layouts.settings.network import ScenarioSettings
from btw_app.layouts.settings.network_names import MOST_WATCHED_LINKS, MOST_WATCHED_NODES
from btw_core.networks.portrait import Portrait

from .reply import Reply


def offer_to_watch(
    services: Services,
    reply: Reply,
    name: str,
    portrait: Portrait,
    pile: ScenarioSettings,
    seed: int,
) -> None:
    """Point the page's `#watch-link` at them, and show it if the network is small enough."""
    is_small = portrait.nodes <= MOST_WATCHED_NODES and portrait.edges <= MOST_WATCHED_LINKS
    reply.flags["watchable"] = str(is_small).lower()
    if is_small:
        reply.texts["watch-link"] = f"watch?{services.links.shortened(query_for(name, pile, seed))}"
