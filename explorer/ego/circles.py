"""Named circles and communities as one table of who is in and who is out."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from explorer.ego.thresholds import threshold_at_sharp_drop
from explorer.graph.nodes import Nodes
from explorer.graph.results import Ranking, id_series

if TYPE_CHECKING:
    import pandas as pd


class Members(NamedTuple):
    """Some rows of `nodes`, whether each is in, and how that was decided."""

    name: str
    nodes: Nodes
    rows: np.ndarray
    is_in: np.ndarray
    by: np.ndarray


def circle_table(name: str, ranking: Ranking, yes: np.ndarray, no: np.ndarray, least: float | None = None) -> Members:
    """Scores from `least` are in. Until someone is labelled yes, nothing tells which circle is meant."""
    labelled = np.concatenate([yes, no])
    is_open = ~np.isin(ranking.rows, labelled)
    scores = ranking.scores[is_open]
    if least is None:
        least = threshold_at_sharp_drop(scores) if len(yes) and len(scores) else np.inf
    is_in = np.concatenate([np.ones(len(yes), bool), np.zeros(len(no), bool), scores >= least])
    rows, order = np.concatenate([labelled, ranking.rows[is_open]]), np.argsort(~is_in, kind="stable")
    return Members(
        name, ranking.nodes, rows[order], is_in[order], np.where(order < len(labelled), "label", "prediction")
    )


def membership_table(groups: Iterable[Members], heading: str = "circle") -> "pd.DataFrame":
    import pandas as pd

    groups = list(groups)
    return pd.DataFrame(
        {
            heading: [each.name for each in groups for _ in each.rows],
            "id": id_series([node for each in groups for node in each.nodes.ids_at(each.rows)]),
            "name": [name for each in groups for name in each.nodes.names_at(each.rows)],
            "member": ["in" if is_in else "out" for each in groups for is_in in each.is_in],
            "by": [str(by) for each in groups for by in each.by],
        }
    )
