"""How right `auto` is on real graphs, beside MS, PageRank, Leiden and NetworKit's LTE. See `suite` for the protocol."""

import argparse
import sys
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np
import pandas as pd

import explorer as ex
from benchmarks import suite
from benchmarks.common import heading, quietly, ratio
from benchmarks.left_out import without
from benchmarks.seeded import PEERS, as_networkit
from explorer.evaluate.f1 import f1_trials, overlap
from explorer.graph.graph import Graph
from explorer.local.community import first_rows
from explorer.runtime.threads import thread_count

Scores = dict[str, float]


def f1(found: np.ndarray, truth: np.ndarray, seeds: np.ndarray) -> float:
    return overlap(np.asarray(found), truth, seeds)["f1"]


def auto_scores(name: str) -> Scores:
    graph, records = suite.load(name), []
    for (truth, seeds), (own_truth, seed) in zip(suite.draws(graph, 3), suite.draws(graph, 1), strict=True):
        found = ex.detect(graph, graph.nodes.ids_at(seeds))
        scores = {
            "ranking": suite.r_precision(first_rows(found, len(truth)), truth, seeds),
            "F1": f1(found.rows, truth, seeds),
            "F1, 1 seed": f1(ex.detect(graph, graph.nodes.ids_at(seed)).rows, own_truth, seed),
            "sizes": max(f1(found.cut(size).rows, truth, seeds) for size in found.sizes),
        }
        records.append(scores)
    return pd.DataFrame(records).mean().to_dict()


def pagerank_over_degree(graph: Graph) -> Callable[[np.ndarray], np.ndarray]:
    """Textbook personalised PageRank, by igraph and with direction ignored, as an order of all nodes."""
    other, degrees = graph.to_igraph().as_undirected(), graph.undirected.degrees()
    return lambda seeds: np.argsort(-(other.personalized_pagerank(reset_vertices=seeds.tolist()) / degrees))


def ranking_scores(name: str, *, directed: bool = False) -> Scores:
    """R-precision of the peers, and of `auto` on the graph and on its index alone."""
    graph, records = suite.load(name, directed=directed), []
    index, by_pagerank = ex.Index.build(graph), pagerank_over_degree(graph)
    alone = ex.Index(index.data.sketches, links=index.data.links)
    for truth, seeds in suite.draws(graph, 3):
        followed, size = index.nodes.ids_at(index.data.index_rows(np.sort(seeds))), len(truth)
        orders = {
            "auto": ex.expand(graph, graph.nodes.ids_at(seeds), size).rows,
            "PPR": by_pagerank(seeds),
            "MS": index.data.graph_rows[index.expand(followed, size).rows] if followed else seeds,
            "index alone": ex.expand(alone, followed, size).rows if followed else seeds,
        }
        records.append({method: suite.r_precision(order, truth, seeds) for method, order in orders.items()})
    return pd.DataFrame(records).mean().to_dict()


def peer_scores(name: str) -> Scores:
    """F1 of LTE, and of the Leiden group that holds most seeds."""
    graph = suite.load(name)
    other, groups, scores = as_networkit(graph), ex.partition(graph, "leiden").groups, {}
    lte = PEERS["LTE"](other)
    finders = {
        "LTE": lambda seeds: list(lte.expandOneCommunity(seeds.tolist())),
        "Leiden": lambda seeds: np.flatnonzero(groups == np.bincount(groups[seeds]).argmax()),
    }
    for count, suffix in ((3, ""), (1, ", 1 seed")):
        for peer, find in finders.items():
            drawn = suite.draws(graph, count)
            scores[peer + suffix] = np.mean([f1(find(seeds), truth, seeds) for truth, seeds in drawn])
    return scores


def dblp_f1(draws: int = 1000) -> float:
    """By the block-model paper's protocol: one seed, and all of the top 5,000 communities."""
    return float(quietly(partial(f1_trials, ex.datasets.load("com-dblp"), ["auto"], draws=draws)).f1.mean())


def table_of(score: Callable[[str], Scores], names: Iterable[str]) -> pd.DataFrame:
    names = list(names)
    with ProcessPoolExecutor(thread_count()) as pool:
        return pd.DataFrame(pool.map(partial(quietly, score), names), names)


def show(title: str, table: pd.DataFrame) -> None:
    print(f"\n{title}\n{pd.concat([table, table.mean().to_frame('mean').T]).round(3).to_string()}\n", flush=True)


def check_auto(table: pd.DataFrame) -> None:
    targets = {"ranking": 0.66, "F1": 0.58, "F1, 1 seed": 0.51, "sizes": 0.63}
    for column in table.columns.intersection(list(targets)):
        ratio(f"Mean of {column}", table[column].mean(), "", at_least=targets[column])


def check_margin(table: pd.DataFrame) -> None:
    margins = table["auto"] - table[["MS", "PPR"]].max(axis=1)
    ratio("Least margin over the better of MS and PPR", margins.min(), str(margins.idxmin()), at_least=-0.04)


def wins_and_losses(ours: pd.Series, theirs: pd.Series) -> str:
    """A difference within 0.03, about the error of 40 draws, is a tie."""
    gaps = ours - theirs
    return f"{(gaps > 0.03).sum()} wins, {(gaps.abs() <= 0.03).sum()} ties, {(gaps < -0.03).sum()} losses"


def report(title: str, names: list[str]) -> pd.DataFrame:
    rankings = table_of(ranking_scores, names)
    table = table_of(auto_scores, names).join(rankings.drop(columns="auto")).join(table_of(peer_scores, names))
    show(title, table)
    check_margin(rankings)
    for ours, peers in (("ranking", ("MS", "PPR")), ("F1", ("LTE", "Leiden")), ("F1, 1 seed", ("Leiden, 1 seed",))):
        for peer in peers:
            print(f"{ours} against {peer}: {wins_and_losses(table[ours], table[peer])}")
    return table


def scores_left_out(name: str) -> Scores:
    with without(suite.family_of(name)):
        return auto_scores(name)


def report_left_out() -> None:
    show("Each graph by what was fitted without its family", table := table_of(scores_left_out, suite.SUITE))
    check_auto(table)
    with without(suite.family_of("dblp")):
        ratio("F1 on DBLP's top 5,000, 1 seed", dblp_f1(), "", at_least=0.647)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--left-out", action="store_true", help="Only auto, as fitted without each graph's family.")
    heading("Accuracy")
    if parser.parse_args().left_out:
        report_left_out()
        sys.exit()
    check_auto(report("The 17 graphs, on which auto was fitted", list(suite.SUITE)))
    ratio("F1 on DBLP's top 5,000, 1 seed", dblp_f1(), "", at_least=0.647)
    report("Graphs on which nothing was fitted", list(suite.OTHERS))
    arcs = [name for name, source in (suite.SUITE | suite.OTHERS).items() if source.directed]
    directed = table_of(partial(ranking_scores, directed=True), arcs)
    show("Ranking, read as directed", directed)
    check_margin(directed)
