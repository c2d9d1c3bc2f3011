"""The Network tab's overview, path, recommendations and centralities."""

import numpy as np

from explorer.figures.subgraph_map import map_of_subgraph
from explorer.graph.errors import InputError, plural
from explorer.graph.graph import Graph
from explorer.graph.results import best_first
from explorer.graph.types import Id, NodeRefs
from explorer.network.centrality import centrality, leaders
from explorer.network.overview import degree_curve, overview
from explorer.network.paths import eccentricity, shortest_path
from explorer.network.pictures import map_of_path, map_of_recommendations
from explorer.network.recommend import recommend
from explorer_widgets.tabs import code
from explorer_widgets.tabs.network.groups_page import MOST_DRAWN, Page, best_connected

_MOST_LISTED, _IN_THE_OVERVIEW = 1000, 120
_HEADINGS = {
    "degree": "Degree",
    "closeness": "Close",
    "betweenness": "Between",
    "eigenvector": "Eigen",
    "distance_closeness": "Distance",
}


def overview_page(graph: Graph) -> Page:
    degrees = graph.undirected.degrees()
    rows = best_first(degrees, _MOST_LISTED)
    picture = map_of_subgraph(graph, np.sort(rows[:_IN_THE_OVERVIEW]), title="The best-connected accounts")
    message = f"The {len(picture)} best-connected accounts are drawn." if graph.n_nodes > len(picture) else ""
    columns = {"Account": graph.nodes.names_at(rows), "Degree": degrees[rows]}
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
    return Page(path, map_of_path(graph, path), {"Person": names, "Step": np.arange(len(path))}, rows, message, python)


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
    )


def centrality_page(graph: Graph, members: NodeRefs, measure: str) -> Page:
    table, rows = centrality(graph, members), graph.nodes.rows(members)
    drawn = best_connected(graph, np.sort(rows), MOST_DRAWN)
    sizes = table[measure].to_numpy()[np.argsort(rows)][np.searchsorted(np.sort(rows), drawn)]
    picture = map_of_subgraph(graph, drawn, title=f"Sized by {measure.replace('_', ' ')}").with_sizes(sizes)
    order = best_first(table[measure].to_numpy())
    columns = {
        "Member": graph.nodes.names_at(rows[order]),
        **{_HEADINGS[name]: table[name].to_numpy()[order] for name in table},
    }
    message = (
        "Leading by "
        + "; ".join(f"{name.replace('_', ' ')}: {graph.name(node)}" for name, node in leaders(table)["id"].items())
        + "."
    )
    return Page(table, picture, columns, rows[order], message, code.call("result = ex.centrality(graph", members))
