"""Why an account is on a map: its attributes, the words that counted, and its ties to each seed."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from explorer.errors import InputError, listed, plural, shorten
from explorer.figures.map_data import MapData
from explorer.graph.adjacency import Adjacency
from explorer.graph.graph import Graph
from explorer.graph.reasons import Reason
from explorer.graph.results import best_first
from explorer.graph.types import Id, NodeRef

if TYPE_CHECKING:
    import pandas as pd

_MOST_NAMED = 4


class Shared(NamedTuple):
    """`names` are the first few, best known first."""

    what: str
    count: int  # type: ignore[assignment]
    names: tuple[str, ...]

    def __str__(self) -> str:
        rest = f" and {self.count - len(self.names):,} more" if self.count > len(self.names) else ""
        return f"{self.what}: {listed([shorten(name, 30) for name in self.names])}{rest}"


class Tie(NamedTuple):
    seed: Id
    name: str
    link: str
    similarity: float | None
    shared: tuple[Shared, ...]

    def lines(self) -> list[str]:
        facts = [self.link, "" if self.similarity is None else f"similarity {self.similarity:.2f}"]
        return [text for text in ("; ".join(filter(None, facts)), *map(str, self.shared)) if text]


@dataclass(frozen=True, repr=False)
class Explanation:
    """What `CommunityMap.explain` gives. Printed, it reads as a short report.

    Attributes
    ----------
    id, name, group, attributes
        Who the account is. `group` is None if it is not on the map.
    ties
        For each seed, closest first: any ``link`` between the two, their ``similarity``, and what they have ``shared``.
    neighbors
        The accounts on the map that it is linked to or, if it has no link there, drawn beside.
    reasons
        For each ``column`` that was used as evidence: the ``trust`` in it, and the ``words_for`` and ``words_against``.

    Examples
    --------
    >>> import explorer as ex
    >>> ex.community_map(ex.datasets.karate(), [17], size=5).explain(6).ties[0].link
    'Linked'
    """

    id: Id
    name: str
    group: str | None
    attributes: Mapping[str, Any]
    ties: tuple[Tie, ...]
    neighbors: tuple[Id, ...]
    summary: str
    reasons: tuple[Reason, ...] = ()

    def to_frame(self) -> "pd.DataFrame":
        """The ties as a table.

        Returns
        -------
        DataFrame
            A row for each seed.

        Examples
        --------
        >>> import explorer as ex
        >>> ex.community_map(ex.datasets.karate(), [17], size=5).explain(6).to_frame().shared.tolist()
        ['1 friend in common: 7']
        """
        import pandas as pd

        rows = [tie._replace(shared="; ".join(map(str, tie.shared))) for tie in self.ties]  # type: ignore[arg-type]
        return pd.DataFrame(rows, columns=Tie._fields)

    def __repr__(self) -> str:
        lines = [self.name if self.group is None else f"{self.name}, in the group {self.group}", self.summary]
        lines += map(str, self.reasons)
        lines += [f"{name}: {value}" for name, value in self.attributes.items()]
        lines += ["\n  ".join([f"To {tie.name}:", *tie.lines()]) for tie in self.ties]
        return "\n".join(filter(None, lines))


def explain(picture: MapData, account: NodeRef) -> Explanation:
    graph = picture.graph
    nodes = picture.nodes if graph is None else graph.nodes
    row, rows = nodes.row(account), picture.rows if graph is None else picture.graph_rows
    at = int(np.argmax(rows == row)) if row in rows else None
    if at is None and graph is None:
        raise InputError(f"{nodes.describe(row)} is not on this map.")
    similarity = np.zeros(len(picture))
    if at is not None and "closest_seed" in picture.columns:
        is_own = (picture.edges == at).any(axis=1)
        similarity[picture.edges[is_own].sum(axis=1) - at] = picture.weights[is_own]
    ties = []
    for seed in np.flatnonzero(picture.is_seed & (rows != row)).tolist():
        link, shared = ("", ()) if graph is None else _between(graph, row, int(rows[seed]))
        likeness = float(similarity[seed]) if similarity.any() else None
        ties.append(Tie(picture.ids[seed], picture.names[seed], link, likeness, shared))
    ties.sort(key=lambda tie: (-(tie.similarity or 0), -sum(each.count for each in tie.shared)))
    near = np.flatnonzero(np.isin(rows, graph.undirected.of(row))) if graph is not None else np.empty(0, int)
    summary = "" if graph is None else _links_of(graph, row, [picture.names[each] for each in near.tolist()])
    if not len(near) and at is not None:
        drawn = picture.lines.edges
        near = drawn[(drawn == at).any(axis=1)].sum(axis=1) - at
    return Explanation(
        id=nodes.ids_at([row])[0],
        name=nodes.names_at([row])[0],
        group=None if at is None else picture.group_names[picture.groups[at]],
        attributes=nodes.attributes_at([row])[0],
        ties=tuple(ties),
        neighbors=tuple(picture.ids[each] for each in near.tolist()),
        summary=summary,
        reasons=() if picture.reasons is None else picture.reasons(nodes.ids_at([row])[0]),
    )


def _links_of(graph: Graph, row: int, on_the_map: list[str]) -> str:
    counts = plural(len(graph.undirected.of(row)), "link")
    if graph.directed:
        counts = f"{plural(len(graph.followers.of(row)), 'follower')}, follows {len(graph.following.of(row)):,}"
    here = Shared(f"Linked to {len(on_the_map):,} here", len(on_the_map), tuple(on_the_map[:3]))
    return f"{counts}. {here}." if on_the_map else f"{counts}."


def _between(graph: Graph, row: int, seed: int) -> tuple[str, tuple[Shared, ...]]:
    def shared(edges: Adjacency, one: str, many: str) -> list[Shared]:
        rows = np.intersect1d(edges.of(row), edges.of(seed), assume_unique=True)
        first = rows[best_first(graph.nodes.popularity[rows], _MOST_NAMED)]
        return (
            [Shared(plural(len(rows), one, many), len(rows), tuple(graph.nodes.names_at(first)))] if len(rows) else []
        )

    follows, is_followed = seed in graph.following.of(row), row in graph.following.of(seed)
    if graph.bipartite:
        return "Linked" if follows or is_followed else "", (
            *shared(graph.undirected, "link in common", "links in common"),
        )
    if not graph.directed:
        return "Linked" if follows else "Not linked", (
            *shared(graph.undirected, "friend in common", "friends in common"),
        )
    link = (("Not linked", "Followed by it"), ("Follows it", "They follow each other"))[follows][is_followed]
    followers = shared(graph.followers, "follower in common", "followers in common")
    return link, (*followers, *shared(graph.following, "followed by both", "followed by both"))
