"""The friend rankers: PPR's speed beside igraph, and AUC on Renren, ego-facebook, Facebook100 and ego-twitter."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

import explorer as ex
from benchmarks.common import data_folder, heading, ratio, seconds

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


def twitter_circles() -> Iterator[Case]:
    for path in sorted((data_folder() / "ego-twitter/twitter").glob("*.edges")):
        among = ex.read_graph(path, communities=path.with_suffix(".circles"))
        edges = [
            *among.edge_frame().itertuples(index=False),
            *((int(path.stem), friend) for friend in among.ids.tolist()),
        ]
        view = ex.ego_view(ex.read_graph(edges), path.stem)
        yield from ((view, members) for members in among.communities.values())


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
        try:
            found[f"+10 {order}"] = view.evaluate(view.rank(**labels), truth, test="friends").auc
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
        "ego-twitter circles": twitter_circles(),
    }
    tables = {
        name: pd.DataFrame(list(filter(None, (areas(*case) for case in cases)))) for name, cases in families.items()
    }
    print(
        pd.DataFrame({name: {"cases": len(table), **table.mean()} for name, table in tables.items()})
        .T.round(3)
        .to_string()
    )
