"""How long an answer takes, beside a first query in the same run, and how that grows with the graph."""

import time

import numpy as np

import explorer as ex
from benchmarks import planted, suite
from benchmarks.common import data_folder, heading, ratio, seconds
from explorer.graph.graph import Graph
from explorer.local.auto.accounts import accounts_for

ANSWERS, DRAWS = 40, 4


def session_times(data: Graph | ex.Index, graph: Graph, evidence: tuple[str, ...] = ()) -> dict[str, float]:
    """Median seconds for a first query on the links, and to take in a yes or a no and choose the next question."""
    times: dict[str, list[float]] = {"query": [], "yes": [], "no": [], "either": []}
    for draw, (truth, seeds) in enumerate(suite.draws(graph, 3, DRAWS + 1)):
        yes, no = graph.nodes.ids_at(seeds), []
        times["query"].append(seconds(lambda yes=yes: ex.detect(data, yes).suggest(), 3))
        (asked,) = ex.detect(data, yes, evidence=evidence).suggest()
        for _ in range(ANSWERS):
            is_member = graph.nodes.row(asked) in truth
            (yes if is_member else no).append(asked)
            start = time.perf_counter()
            (asked,) = ex.detect(data, yes, negatives=no, evidence=evidence).suggest()
            for kind in ("yes" if is_member else "no", "either") if draw else ():  # the first draw prepares
                times[kind].append(time.perf_counter() - start)
    return {kind: float(np.median(own)) for kind, own in times.items()}


def report(name: str, times: dict[str, float]) -> None:
    detail = ", ".join(f"{kind} {1e3 * own:.0f} ms" for kind, own in times.items())
    ratio(f"{name}: an answer over a first query", times["either"] / times["query"], detail, at_most=1)


def growth() -> None:
    times, preparing = [], []
    for communities in (300, 3000):
        graph = planted.blocks(np.random.default_rng(0), communities, size=100, degree=16, mixing=0.3, clumping=0.1)
        ex.detect(graph, [0])
        preparing.append(seconds(accounts_for(graph, None).views, 1, warm=False))
        times.append(session_times(graph, graph)["either"])
    detail = f"{1e3 * times[0]:.0f} and {1e3 * times[1]:.0f} ms"
    ratio("Generated, ten times the nodes: an answer", times[1] / times[0], detail, at_most=1.5)
    ratio("... the preparation", preparing[1] / preparing[0], f"{preparing[0]:.2f} and {preparing[1]:.1f} s")


if __name__ == "__main__":
    data_folder()
    heading("Taking an answer in")
    for name in ("email", "wikispeedia", "blogcatalog", "facebook-pages", suite.GENRES, "dblp"):
        report(name, session_times(suite.load(name), suite.load(name)))
    for name in ("flickr", "facebook-pages"):
        report(f"{name}, with text", session_times(suite.load(name), suite.load(name), ("text",)))
    graph = suite.load("facebook-pages")
    index = ex.Index.build(graph).compact()
    report(
        "facebook-pages, compact index alone",
        session_times(ex.Index(index.data.sketches, links=index.data.links), graph),
    )
    growth()
