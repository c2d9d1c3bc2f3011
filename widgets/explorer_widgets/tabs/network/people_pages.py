"""The Network tab's overview, path, recommendations and centralities."""

import numpy as np
import pandas as pd

from explorer.errors import InputError, plural
from explorer.graph.graph import Graph, weights_ignored
from explorer.graph.results import best_first
from explorer.graph.types import Id
from explorer.network.centrality import leaders
from explorer.network.overview import degree_curve, overview
from explorer.network.paths import eccentricity, shortest_path
from explorer.network.pictures import map_of_path, map_of_recommendations
from explorer.network.recommend import recommend
from explorer_widgets.tabs import code
from explorer_widgets.tabs.network.groups_page import MOST_LISTED, Page, map_of_members

_HEADINGS = {
    "degree": "Degree",
    "closeness": "Closeness",
    "betweenness": "Betweenness",
    "eigenvector": "Eigenvector",
    "distance_closeness": "Alike",
}


def overview_page(graph: Graph) -> Page:
    degrees = graph.undirected.degrees()
    rows = best_first(degrees, MOST_LISTED)
    picture = map_of_members(graph, np.arange(graph.n_nodes), graph.report.source or "The whole network")
    message = f"The table lists the {len(rows):,} best connected." if graph.n_nodes > len(rows) else ""
    columns = {"Account": graph.nodes.names_at(rows), "Links": degrees[rows]}
    return Page(overview(graph), picture, columns, rows, message, "result = ex.overview(graph)", degree_curve(graph))


def path_page(graph: Graph, start: Id, end: Id, directed: bool) -> Page:
    path = shortest_path(graph, start, end, directed=directed)
    rows = graph.nodes.rows(path)
    names = graph.nodes.names_at(rows)
    message = (
        f"{plural(len(path) - 1, 'degree')} of separation. "
        f"Nobody connected to {names[0]} is more than {plural(eccentricity(graph, start), 'step')} away."
    )
    python = code.call("result = ex.shortest_path(graph", start, end, directed=directed if graph.directed else None)
    return Page(
        path,
        map_of_path(graph, path),
        {"Person": names, "Step": np.arange(len(path))},
        rows,
        message,
        python,
        layout=repr(path),
    )


def recommendation_page(graph: Graph, user: Id, top: int, method: str) -> Page:
    found = recommend(graph, user, top, method=method)
    if not len(found):
        raise InputError(f"Nobody to recommend. {found.notes[0]}")
    columns = {
        "Person": found.names,
        "Mutual": found.columns["mutual"],
        **({} if method == "mutual" else {"Score": found.scores}),
    }
    message = " ".join([f"{plural(len(found), 'person', 'people')} that {graph.name(user)} may know.", *found.notes])
    python = code.call("result = ex.recommend(graph", user, size=top, method=method)
    return Page(
        found,
        map_of_recommendations(graph, found),
        columns | {"Through": found.columns["mutual_names"]},
        found.rows,
        message,
        python,
        layout=f"{user!r} {top} {method}",
    )


def centrality_page(graph: Graph, table: pd.DataFrame, whom: str, measure: str) -> Page:
    """`table` is what `centrality` gave, and `whom` says of whom."""
    rows, title = graph.nodes.rows(table.index.tolist()), measure.replace("_", " ")
    picture = map_of_members(graph, np.sort(rows), f"Centrality {whom}")
    sizes = table[measure].to_numpy()[np.argsort(rows)][np.searchsorted(np.sort(rows), picture.rows)]
    picture = picture.with_sizes(sizes, meaning=title)
    order = best_first(table[measure].to_numpy(), MOST_LISTED)
    columns = {
        "Member": graph.nodes.names_at(rows[order]),
        **{_HEADINGS[name]: table[name].to_numpy()[order] for name in table},
    }
    message = (
        f"Measured {whom}. Leading by "
        + "; ".join(f"{name.replace('_', ' ')}: {graph.name(node)}" for name, node in leaders(table)["id"].items())
        + "."
    )
    message = " ".join([message, *weights_ignored(graph)])
    members = () if len(rows) == graph.n_nodes else (picture.nodes.ids_at(rows),)
    python = code.call("result = ex.centrality(graph", *members)
    return Page(table, picture, columns, rows[order], message, python, layout=f"{len(rows)} from {rows.min()}")
