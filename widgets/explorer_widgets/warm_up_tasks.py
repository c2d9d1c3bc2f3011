"""What a new user is likely to do, done on a small generated graph so that its kernels get compiled."""

import os
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

import explorer as ex
from explorer.figures.edge_sums import alike_pairs
from explorer.figures.layout import lay_out
from explorer.figures.thinning import in_proportion
from explorer_widgets import warm_up
from explorer_widgets.workbench import Workbench


def _graph() -> ex.Graph:
    return ex.datasets.generated(600)


def _on_tab(name: str, graph: ex.Graph) -> Workbench:
    bench = Workbench(graph, seeds=[3, 300])
    bench.tab = name
    bench.wait()
    return bench


def _map(_: Path) -> None:
    edges = _graph().edge_frame()
    for graph in (_graph(), ex.read_graph(edges.assign(weight=edges.source % 3 + 1), directed=False)):
        bench = _on_tab("map", graph)
        bench.map.label(bench.result.ids[-1], "no")
        bench.wait()


def _layout(_: Path) -> None:
    """A second process compiles the map's drawing, while the first is still at its ranking."""
    rows = np.arange(50)
    edges, weights = alike_pairs(np.random.default_rng(0).random((len(rows), len(rows)), np.float32))
    picture = lay_out(_graph().nodes, rows, edges, weights, rows % 2, method="")
    in_proportion(edges, weights, picture.groups, 100)


def _index(_: Path) -> None:
    ex.detect(_graph(), [3, 300], method="ms")
    ex.Index.build(_graph()).jaccard(3, 300, exact=True)


def _walks(_: Path) -> None:
    graph = _graph()
    view = ex.ego_view(graph, 3)
    view.rank(positives=view.top_positives(3), method="ppr")
    ex.detect(graph, [3, 300], method="ppr")


def _reading(folder: Path) -> None:
    """The quick readers start only on files of some size."""
    pairs = pd.DataFrame(np.random.default_rng(0).integers(0, 1000, (210_000, 2)), columns=["source", "target"])
    for name, rows in (("numbers.csv", pairs), ("handles.csv", "user" + pairs.astype(str))):
        rows.to_csv(folder / name, index=False)
        ex.read_graph(folder / name)


def _compare(_: Path) -> None:
    _on_tab("compare", _graph())


def _friends(_: Path) -> None:
    bench, view = _on_tab("friends", _graph()), ex.ego_view(_graph(), 3)
    bench.friends.observer = 3
    bench.friends.label(view.top_positives(3))
    bench.friends.label(view.friends[-3:], "no")
    bench.wait()


def _network(folder: Path) -> None:
    _on_tab("network", _graph()).result.save(folder / "map.png")  # matplotlib lists the fonts on its first run
    ex.community_map(ex.datasets.generated(1200), [3, 300], size=700, method="bfs")  # a large map has its own kernel


def _network_pages(_: Path) -> None:
    bench = _on_tab("network", _graph())
    bench.network.person, bench.network.target = 3, 300
    for bench.network.page in ("groups", "path", "recommend", "centrality"):
        bench.wait()


def _other_methods(_: Path) -> None:
    graph = _graph()
    for method in ex.METHODS:
        ex.expand(graph, [3, 300], method=method)
    ex.detect(graph, [3, 300], evidence=["bio"])
    for exact in (False, True):
        ex.Index.build(graph).community_map([3], exact=exact)


BY_NAME: dict[str, Callable[[Path], None]] = {
    "map": _map,
    "layout": _layout,
    "index": _index,
    "walks": _walks,
    "friends": _friends,
    "compare": _compare,
    "network": _network,
    "reading": _reading,
    "network_pages": _network_pages,
    "other_methods": _other_methods,
}


def run_task(name: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.environ["EXPLORER_WORK"] = folder  # its answers must not land among the user's
        BY_NAME[name](Path(folder))


if __name__ == "__main__":
    warm_up.work_through(sys.argv[1:], run_task)
