"""What an empty map offers: the project's lists, and accounts to start from."""

from functools import partial

import numpy as np

from explorer.errors import plural
from explorer.graph.graph import Graph
from explorer.graph.results import best_first
from explorer.local.audiences import Audiences, SketchedAudiences, exact_audiences
from explorer.local.methods import unpack
from explorer.sketch.index import Index
from explorer_widgets.list_menu import described
from explorer_widgets.parts.graph_view import Offer
from explorer_widgets.parts.status import Status
from explorer_widgets.session import Session

_MOST_LISTS, _LOOKED_AT = 6, 200
_MOST_FOLLOWS_COMPARED = 2_000_000


def starting_offers(session: Session, rows: list[int], status: Status) -> list[Offer]:
    work, nodes, offers = session.work, session.nodes, []
    for each in work.latest_first[:_MOST_LISTS]:
        if each.key != session.state.record.key:
            opening = partial(status.attempt, partial(session.open_list, each.key))
            offers.append(Offer(each.name, opening, described(each), "Go on with a list"))
    for row, name in zip(rows, nodes.names_at(rows), strict=True):
        audience = plural(int(nodes.popularity[row]), session.audience_word.removesuffix("s"))
        starting = partial(status.attempt, partial(session.add_seeds, [row]))
        offers.append(Offer(name, starting, audience, "Start from a well-known account"))
    return offers


def places_to_start(data: Graph | Index, count: int) -> list[int]:
    """The rows of well-known accounts, each with an audience unlike those before it."""
    graph, index, nodes = unpack(data)
    if index is not None:
        audiences: Audiences = SketchedAudiences(index)
        rows = index.data.graph_rows[best_first(index.counts.astype(np.int64), _LOOKED_AT)]
    else:
        assert graph is not None
        audiences = exact_audiences(graph)
        rows = nodes.split + best_first(nodes.popularity[nodes.split :].astype(np.int64), _LOOKED_AT)
        is_affordable = nodes.popularity[rows].cumsum() <= _MOST_FOLLOWS_COMPARED
        if is_affordable.sum() < count:
            return rows[:count].tolist()
        rows = rows[is_affordable]
    if len(rows) <= count:
        return rows.tolist()
    similarity, chosen = audiences.among(rows, len(rows)), [0]
    while len(chosen) < count:
        likeness = similarity[:, chosen].max(axis=1)
        likeness[chosen] = np.inf
        chosen.append(int(likeness.argmin()))
    return rows[chosen].tolist()
