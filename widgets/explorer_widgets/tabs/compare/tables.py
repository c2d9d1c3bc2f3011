"""The Compare tab's tables: who chose each account, and how each method did."""

import numpy as np
import pandas as pd

from explorer.evaluate.quality import METRICS, goodness
from explorer.local.community import Community
from explorer.local.methods import METHODS
from explorer_widgets.session import Session
from explorer_widgets.tabs.compare.runs import Runs

_MOST_FOR_GOODNESS = 600
_SPARSE = 15  # edges a node, below which exact similarities cost less than an index
_HEADINGS = {
    "ms": "Time (ms)",
    "conductance": "Links out",
    "f1": "F1",
    "jaccard_conductance": "Likeness out",
    "conductance_ratio": "Out ÷ cohesion",
    "cohesiveness": "Cohesion",
}


def heading(column: str) -> str:
    return _HEADINGS.get(column, column.capitalize())


def members_table(found: dict[str, Community], runs: Runs) -> pd.DataFrame:
    """Every account that some method chose, those that most chose first."""
    rows, nodes = np.unique(np.concatenate([each.rows for each in found.values()])), next(iter(found.values())).nodes
    chose = {METHODS[name].title: np.isin(rows, each.rows) for name, each in found.items()}
    frame = pd.DataFrame({"id": nodes.ids_at(rows), "name": nodes.names_at(rows), "row": rows, **chose})
    frame["methods"], order = sum(chose.values()), ["methods"]
    if "auto" in found:
        auto = runs.latest["auto"].community
        frame["confidence"] = pd.Series(auto.scores, auto.rows).reindex(rows).to_numpy()
        order.append("confidence")
    return frame.sort_values(order, ascending=False, kind="stable")


class Summary:
    """Keeps the goodness of the communities on show, which is slow to measure."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._goodness: dict[bytes, dict[str, float]] = {}

    def table(self, found: dict[str, Community], runs: Runs, scores: list[dict[str, float]]) -> pd.DataFrame:
        earlier, self._goodness = self._goodness, {}
        records = []
        for (name, each), own_scores in zip(found.items(), scores, strict=True):
            key = each.rows.tobytes()
            self._goodness[key] = earlier[key] if key in earlier else self._measure(each)
            basics = {
                "method": METHODS[name].title,
                "size": len(each),
                "ms": runs.latest[name].seconds * 1000,
                "conductance": each.conductance,
            }
            records.append(basics | own_scores | self._goodness[key])
        return pd.DataFrame(records)

    def _measure(self, community: Community) -> dict[str, float]:
        session, values = self._session, dict.fromkeys(METRICS, np.nan)
        graph = session.needs_graph()
        if session.given_index is None and graph.n_edges < _SPARSE * graph.n_nodes:
            index, rows = None, community.rows[graph.nodes.popularity[community.rows] > 0]
        else:
            index = session.index()
            rows = index.data.graph_rows[index.data.index_rows(community.rows)]
        if 2 <= len(rows) <= _MOST_FOR_GOODNESS:
            values = goodness(graph if index is None else index, graph.nodes.ids_at(rows)).to_dict()
        return {("jaccard_conductance" if name == "conductance" else name): value for name, value in values.items()}
