"""The friend rankers: PPR's speed beside igraph, and AUC on Renren, ego-facebook, Facebook100 and ego-twitter.

The learner runs as fitted without each set's family, so run `fit_learner` first.
"""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pandas as pd

import explorer as ex
from benchmarks.common import data_folder, heading, ratio, seconds
from benchmarks.ego_twitter import all_egos, egos
from benchmarks.left_out import without
from explorer.evaluate.f1 import overlap

Case = tuple[Any, Any]  # a view, and a true circle in it


def renren() -> Iterator[Case]:
    for name in ("renren-1", "renren", "renren-4", "renren-6"):
        graph = ex.datasets.load(name)
        yield ex.ego_view(graph, graph.report.observer), None


def facebook_circles() -> Iterator[Case]:
    folder = data_folder() / "ego-facebook"
    graph = ex.read_graph(folder / "facebook_combined.txt.gz", communities=folder / "facebook/*.circles")
    views = {ego: ex.ego_view(graph, ego) for ego in {name.partition("/")[0] for name in graph.truth}}
    yield from ((views[name.partition("/")[0]], members) for name, members in graph.communities.items())


def twitter_circles(*, directed: bool, pooled: bool = False, step: int = 1) -> Iterator[Case]:
    """Circles of 15 or more. `pooled` puts all the egos in one graph, so that a view reaches two hops."""
    whole = all_egos() if pooled else None
    for ego in egos()[::step]:
        if circles := [circle for circle in ego.circles if len(set(circle) & set(ego.follows.ravel().tolist())) >= 15]:
            view = ex.ego_view(ego.graph(directed=directed) if whole is None else whole, ego.id)
            yield from ((view, circle) for circle in circles)


def from_random_positives(view: Any, truth: Any) -> dict[str, float]:
    """AUC on friends from 3 random positives, over three draws, with those left out and with them counted."""
    if view.truth_mask(truth)[view.friend_rows].sum() > len(view.friends) - 10:
        return {}
    records = []
    for draw in range(3):
        yes = view.random_positives(3, truth=truth, test="friends", random_state=draw)
        rankings = {method: view.rank(method, positives=yes, test="friends") for method in ("ppr", "auto")}
        records.append(
            {
                method + suffix: view.evaluate(ranking, truth, paper_protocol=counted).auc
                for counted, suffix in ((False, ""), (True, ", labels counted"))
                for method, ranking in rankings.items()
            }
        )
    return pd.DataFrame(records).mean().to_dict()


def print_means(score: Callable[[Any, Any], dict[str, float]], families: dict[str, Iterator[Case]]) -> None:
    means = {}
    for name, cases in families.items():
        with without("renren" if "Renren" in name else "facebook" if "facebook" in name.lower() else "twitter"):
            table = pd.DataFrame(list(filter(None, (score(*case) for case in cases))))
        means[name] = {"cases": len(table), **table.mean()}
    print(f"\n{pd.DataFrame(means).T.round(3).to_string()}", flush=True)


def facebook100(column: str) -> Iterator[Case]:
    for path in sorted((data_folder() / "facebook100").glob("*.mat")):
        graph = ex.read_graph(path, communities=column)
        known = np.concatenate(list(graph.truth.values()))
        for observer in np.random.default_rng(1).choice(
            known[graph.following.degrees()[known] >= 40], 20, replace=False
        ):
            yield ex.ego_view(graph, observer), None


def areas(view: Any, truth: Any) -> dict[str, float]:
    members = view.truth_mask(truth)
    if not 10 <= members[view.friend_rows].sum() <= len(view.friends) - 10:
        return {}
    first, found = view.top_positives(3, truth=truth), {}
    for method in ("ppr", "auto"):
        ranking = view.rank(method, positives=first)
        found |= {f"{method} {test}": view.evaluate(ranking, truth, test=test).auc for test in ("friends", "view")}
    for order in ("suggested", "random"):
        labels: dict[str, list[Any]] = {"positives": list(first), "negatives": []}
        for _ in range(10):
            (asked,) = view.suggest(**labels, order=order)
            labels["positives" if members[view.view_rows(asked)[0]] else "negatives"].append(asked)
        ranking = view.rank(**labels, test="friends")
        placed = ranking.rows[ranking.scores >= ex.threshold_at_sharp_drop(ranking)]
        found[f"F1 {order}"] = overlap(placed, ranking.rows[members[ranking.rows]], view.view_rows(first))["f1"]
        try:
            found[f"+10 {order}"] = view.evaluate(ranking, truth).auc
        except ex.InputError:  # every member has been labelled
            found[f"+10 {order}"] = 1.0
    return found


def speed() -> None:
    graph = ex.datasets.load("renren")
    view = ex.ego_view(graph, graph.report.observer)
    positives, theirs = view.top_positives(3), view.graph.to_igraph()
    restart = [view.centre, *view.view_rows(positives).tolist()]
    peer = seconds(lambda: theirs.personalized_pagerank(damping=0.9, reset_vertices=restart), 9)
    exact = np.array(theirs.personalized_pagerank(damping=0.9, reset_vertices=restart))
    for solver, target in (("cg", 3), ("power", None), ("push", None)):
        ranking = view.rank("ppr", positives=positives, solver=solver)
        ours = seconds(lambda solver=solver: view.rank("ppr", positives=positives, solver=solver), 9)
        detail = (
            f"{ours * 1e3:.1f} against {peer * 1e3:.0f} ms, "
            f"L1 error {np.abs(ranking.scores - exact[ranking.rows]).sum():.0e}"
        )
        ratio(f"PPR ranking by {solver}: speed over igraph's PPR", peer / ours, detail, at_least=target)


if __name__ == "__main__":
    heading("Friends")
    speed()
    families = {
        "Renren": renren(),
        "ego-facebook circles": facebook_circles(),
        "Facebook100 dorms": facebook100("dorm"),
        "Facebook100 years": facebook100("year"),
        "ego-twitter circles": twitter_circles(directed=True),
    }
    print_means(areas, families)
    on_twitter = {
        "Each ego alone, directed": twitter_circles(directed=True),
        "... direction ignored": twitter_circles(directed=False),
        "All egos in one graph, directed": twitter_circles(directed=True, pooled=True),
    }
    print_means(from_random_positives, on_twitter)
