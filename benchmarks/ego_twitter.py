"""The 973 ego networks of ego-twitter (McAuley and Leskovec 2012), read from their archive."""

import tarfile
from dataclasses import replace
from functools import cache
from pathlib import PurePosixPath
from typing import NamedTuple

import numpy as np

from benchmarks.common import data_folder
from explorer.graph.assembly import graph_from_edges
from explorer.graph.graph import Graph


class Ego(NamedTuple):
    """`follows` has a row (follower, followed) for each arc among the accounts that the ego follows."""

    id: int
    follows: np.ndarray
    circles: list[list[int]]

    def arcs(self) -> np.ndarray:
        """With the ego's own, which the files leave out."""
        friends = np.unique(self.follows)
        return np.concatenate([self.follows, np.column_stack([np.full(len(friends), self.id), friends])])

    def graph(self, *, directed: bool) -> Graph:
        return graph_from_edges(*self.arcs().T, directed=directed)


@cache
def egos() -> list[Ego]:
    with tarfile.open(data_folder() / "ego-twitter/twitter-edges-circles.tar.gz") as archive:
        texts = {PurePosixPath(each.name).name: file.read() for each in archive if (file := archive.extractfile(each))}
    return [
        Ego(
            int(name),
            np.array(texts[f"{name}.edges"].split(), np.int64).reshape(-1, 2),
            [list(map(int, line.split()[1:])) for line in texts[f"{name}.circles"].splitlines()],
        )
        for name in sorted({name.partition(".")[0] for name in texts})
    ]


def all_egos() -> Graph:
    return graph_from_edges(*np.concatenate([ego.arcs() for ego in egos()]).T, directed=True)


def union_of_egos(*, directed: bool) -> Graph:
    """Every eighth ego's friends and circles in one graph, without the ten egos that `suite.OTHERS` scores."""
    scored = {int(path.stem) for path in (data_folder() / "ego-twitter/twitter").glob("*.edges")}
    chosen = [ego for ego in egos()[::8] if ego.id not in scored]
    follows = np.concatenate([ego.follows for ego in chosen])
    graph = graph_from_edges(follows[:, 0], follows[:, 1], directed=directed)
    circles = [np.flatnonzero(np.isin(graph.ids, circle)) for ego in chosen for circle in ego.circles]
    return replace(graph, truth={str(number): rows for number, rows in enumerate(circles) if len(rows)})
