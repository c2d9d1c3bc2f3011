"""The Friends tab's graph and table, coloured by each person's standing."""

from dataclasses import replace

import numpy as np

from explorer.ego.view import EgoView
from explorer.figures.community_map import CommunityMap
from explorer.figures.palette import NO_STYLE, colour
from explorer.figures.subgraph_map import map_of_subgraph
from explorer.graph.results import Ranking, best_first
from explorer.local.query import NOBODY
from explorer_widgets.parts.graph_view import GraphView
from explorer_widgets.parts.table import Actions, Table
from explorer_widgets.tabs.friends.circle import Standing

MOST_DRAWN, _MOST_LISTED = 300, 3000
_EMPTY = "Pick an observer to sort their friends into circles."
# In the order of `Standing`.
_NAMES = ("Labelled yes", "Predicted in", "Predicted out", "Labelled no")
_WORDS = ("yes", "likely", "", "no")
_STYLES = (0, 4, NO_STYLE, 5)


class Display:
    """The layout is made once for each view, so that a label changes only colours."""

    def __init__(self, actions: Actions) -> None:
        self.graph_view = GraphView(actions, _EMPTY, tint_edges=False)
        self.table = Table(actions)
        self._view: EgoView | None = None
        self._layout: CommunityMap | None = None

    def clear(self) -> None:
        self.graph_view.clear(_EMPTY)
        self.table.show({})

    def show(self, view: EgoView, ranking: Ranking, standing: np.ndarray) -> None:
        mutual, is_labelled = view.scores("common", NOBODY, NOBODY), np.isin(standing, (Standing.YES, Standing.NO))
        if self._layout is None or self._view is not view:
            rows = np.sort(view.friend_rows[best_first(mutual[view.friend_rows], MOST_DRAWN)])
            self._layout = map_of_subgraph(view.graph, rows, title=f"Friends of {view.graph.name(view.observer)}")
            self._view = view
        drawn, listed = self._layout.rows, ranking.rows[:_MOST_LISTED]
        picture = self._layout.regrouped(standing[drawn], _NAMES, _STYLES, seed=is_labelled[drawn])
        self.graph_view.show(replace(picture, seed_name="Labelled"), view.rows[drawn])
        columns = {
            "Person": view.graph.nodes.names_at(listed),
            "Score": ranking.scores[:_MOST_LISTED],
            "Mutual": mutual[listed].astype(int),
            "Circle": np.array(_WORDS)[standing[listed]],
        }
        colours = [colour(_STYLES[each]) for each in standing[listed].tolist()]
        self.table.show(columns, view.rows[listed], colours=colours, strong=is_labelled[listed], keep_page=True)
