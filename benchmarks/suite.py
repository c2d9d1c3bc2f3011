"""Real graphs with known communities, and the protocol by which seeded methods are scored on them.

A draw is a random community of 8 to 3,000 members and some random seeds in it. The seeds are left out of every score.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import explorer as ex
from benchmarks.common import data_folder
from explorer.graph.graph import Graph, restricted

SMALLEST, LARGEST = 8, 3000
DRAWS, RANDOM_STATE = 40, 1220


class Source(NamedTuple):
    """`communities` is a file or a node attribute. Graphs of one `family` are left out of a fit together."""

    family: str
    edges: str
    communities: str | None = None
    directed: bool = False
    nodes: str | None = None


def _with_text(family: str, name: str, edges: str | None = None, *, directed: bool = False) -> Source:
    edges_here, nodes, communities = (f"with-text/{name}/{file}.csv.gz" for file in ("edges", "nodes", "communities"))
    return Source(family, edges or edges_here, communities, directed, nodes)


SUITE = {
    "dblp": Source("groups", "com-dblp/com-dblp.ungraph.txt.gz", "com-dblp/com-dblp.top5000.cmty.txt.gz"),
    "amazon": Source("groups", "com-amazon-subset/amazon-1.90.ungraph.txt", "com-amazon-subset/amazon-1.90.cmty.txt"),
    "email": Source(
        "contacts", "email-eu-core/email-Eu-core.txt", "email-eu-core/email-Eu-core-department-labels.txt", True
    ),
    "football": Source("contacts", "football/football.gml", "value"),
    "polbooks": Source("politics", "polbooks/polbooks.gml", "value"),
    "polblogs": Source("politics", "polblogs/polblogs.gml", "value", True),
    "uk-mps": Source(
        "politics", "twitter-politics-uk/politicsuk-follows.mtx", "twitter-politics-uk/politicsuk.communities", True
    ),
    "wikispeedia": Source("tags", "wikispeedia/links.tsv.gz", "wikispeedia/categories.tsv", True),
    "blogcatalog": Source("tags", "blogcatalog/edges.csv.gz", "blogcatalog/group-edges.csv"),
    "caltech-dorms": Source("facebook", "facebook100/Caltech36.mat", "dorm"),
    "rice-dorms": Source("facebook", "facebook100/Rice31.mat", "dorm"),
    "amherst-years": Source("facebook", "facebook100/Amherst41.mat", "year"),
    "school": Source("contacts", "format-samples/sp_data_school_day_1_g.gexf", "classname"),
    "fb-circles": Source("facebook", "ego-facebook/facebook_combined.txt.gz", "ego-facebook/facebook/*.circles"),
    "cora-programming": Source("topics", "sparse-topics/Programming.gml.gz", "gt"),
    "cora-learning": Source("topics", "sparse-topics/Artificial_Intelligence__Machine_Learning.gml.gz", "gt"),
    "newsgroups": Source("topics", "sparse-topics/news_5cl1_0.1.gml.gz", "gt"),
}
# These have the attribute "text". Only the learner is fitted on them.
WITH_TEXT = {
    "flickr": _with_text("tags", "flickr"),
    "cora-abstracts": _with_text("topics", "cora-abstracts"),
    "amazon-photo": _with_text("groups", "amazon-photo"),
    "dblp-authors": _with_text("groups", "dblp-authors"),
    "nz-mps": _with_text("politics", "nz-mps", directed=True),
    "us-legislators": _with_text("politics", "us-legislators", directed=True),
    "facebook-circles": _with_text("facebook", "facebook-circles"),
    "facebook-pages": _with_text("topics", "facebook-pages", "musae-facebook-pages/facebook_edges.csv.gz"),
}
GENRES = "lastfm-genres"  # bipartite: listeners and artists
_GENRES = (
    "black metal,blues,classical,country,folk,hip-hop,industrial,j-pop,jazz,k-pop,new wave,post-rock,punk,reggae,soul,"
    "trance"
)
# Nothing is fitted on these.
OTHERS = {
    "harvard-dorms": Source("facebook", "facebook100/Harvard1.mat", "dorm"),
    "reed-years": Source("facebook", "facebook100/Reed98.mat", "year"),
    "dolphins": Source("animals", "dolphins/dolphins-groups.gml", "value"),
    "karate": Source("contacts", "karate/karate.gml", "value"),
    "twitter-circles": Source("twitter", "ego-twitter/twitter/*.edges", "ego-twitter/twitter/*.circles", True),
    "us-parties": Source(
        "politics", "twitter-us-politicians/PureP/friend_list.csv.gz", "party", True, "twitter-us-politicians/dict.csv"
    ),
}
# Only the spot check is scored on these. A major is scattered: it has little to do with who is friends with whom.
SPARE = {
    "reed-dorms": Source("facebook", "facebook100/Reed98.mat", "dorm"),
    "reed-majors": Source("facebook", "facebook100/Reed98.mat", "major"),
    "harvard-years": Source("facebook", "facebook100/Harvard1.mat", "year"),
}
SOURCES = SUITE | WITH_TEXT | OTHERS | SPARE
FAMILIES = tuple(dict.fromkeys(source.family for source in SUITE.values()))


@cache
def load(name: str, *, directed: bool = False) -> Graph:
    """The graph without weights or isolated nodes, with only the communities that the protocol draws from."""
    if name == GENRES:
        return _genres()
    source, folder = SOURCES[name], data_folder()
    options: dict[str, Any] = {"nodes": folder / source.nodes} if source.nodes else {}
    known = source.communities if "/" not in (source.communities or "") else str(folder / str(source.communities))
    graph = ex.read_graph(str(folder / source.edges), communities=known, directed=source.directed, **options)
    edges = (graph.following if directed else graph.undirected)._replace(weights=None)
    linked = np.flatnonzero(graph.undirected.degrees())
    graph = restricted(graph, linked, edges.among(linked), directed)
    keys = sorted(graph.truth, key=_place_in_files) if source.edges.startswith("ego-facebook") else graph.truth
    largest = graph.n_nodes if name == "facebook-pages" else LARGEST  # all four of its page types are larger
    return replace(graph, truth={key: graph.truth[key] for key in keys if SMALLEST <= len(graph.truth[key]) <= largest})


def family_of(name: str) -> str:
    return "tags" if name == GENRES else SOURCES[name].family


def _genres() -> Graph:
    """An artist is of a genre if a third of those who tagged it said so."""
    plays, tagged, tags = (
        pd.read_csv(data_folder() / "lastfm-hetrec" / name, sep="\t", encoding="latin-1")
        for name in ("user_artists.dat.gz", "user_taggedartists.dat.gz", "tags.dat")
    )
    tagged = tagged.merge(tags)
    plays, taggers = plays[plays.artistID.isin(tagged.artistID)], tagged.groupby("artistID").userID.nunique()
    graph, truth = ex.read_graph(np.column_stack([-plays.userID, plays.artistID]), bipartite=True), {}
    for genre in _GENRES.split(","):
        votes = tagged[tagged.tagValue == genre].groupby("artistID").userID.nunique()
        rows = graph.nodes.locate(votes.index[3 * votes >= taggers[votes.index]].to_numpy(), side=1)
        truth[genre] = rows[rows >= 0]
    return replace(graph, truth={genre: rows for genre, rows in truth.items() if SMALLEST <= len(rows) <= LARGEST})


def _place_in_files(circle: str) -> tuple[str, int]:
    ego, _, number = circle.partition("/circle")
    return ego, int(number)


def draws(
    graph: Graph, seeds: int, count: int = DRAWS, random_state: int = RANDOM_STATE
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """The rows of a community, and of some seeds in it."""
    random, communities = np.random.default_rng(random_state), list(graph.truth.values())
    for at in random.integers(len(communities), size=count):
        yield communities[at], random.choice(communities[at], seeds, replace=False)


def r_precision(order: np.ndarray, truth: np.ndarray, seeds: np.ndarray) -> float:
    """The share of true members among as many top ranks as there are members to find."""
    wanted = len(truth) - len(seeds)
    return float(np.isin(order[~np.isin(order, seeds)][:wanted], truth).sum() / wanted)
