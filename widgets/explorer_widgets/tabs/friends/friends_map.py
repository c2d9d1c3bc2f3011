"""The Friends tab's graph and table, coloured by each person's standing."""

import numpy as np

from explorer.ego.view import EgoView
from explorer.figures.community_map import CommunityMap
from explorer.figures.palette import NO_STYLE, colour
from explorer.figures.style import with_kinds
from explorer.figures.subgraph_map import map_of_subgraph
from explorer.graph.ids import id_reference
from explorer.graph.results import Ranking, best_first
from explorer.local.query import NOBODY
from explorer_widgets.stored_overrides import OverrideScope
from explorer_widgets.tabs.friends.circle import Standing
from explorer_widgets.tabs.graph_and_table import Contents

MOST_DRAWN, _MOST_LISTED = 300, 3000
# In the order of `Standing`.
_NAMES = ("Answered yes", "Predicted in", "Predicted out", "Answered no")
_WORDS = ("yes", "likely", "", "no")
_COLOURS = tuple(map(colour, (0, 4, NO_STYLE, 5)))


class FriendsMap:
    """The layout is made once for each view, so that a label changes only colours."""

    def __init__(self, view: EgoView) -> None:
        self.view, self._mutual = view, view.rankers.scores("common", NOBODY, NOBODY)
        friends = view.data.friend_rows
        self.rows = np.sort(friends[best_first(self._mutual[friends], MOST_DRAWN)])
        scope = (
            f"The {MOST_DRAWN} best connected of {len(friends):,} friends are drawn."
            if len(friends) > MOST_DRAWN
            else ""
        )
        title = f"Friends of {view.graph.name(view.observer)}"
        self._layout: CommunityMap = map_of_subgraph(
            view.graph, self.rows, title=title, scope=scope, seed_name="Answered"
        )

    def contents(self, ranking: Ranking, standing: np.ndarray) -> Contents:
        view, listed = self.view, ranking.rows[:_MOST_LISTED]
        is_labelled = np.isin(standing, (Standing.YES, Standing.NO))
        columns = {
            "Person": view.graph.nodes.names_at(listed),
            "Score": ranking.scores[:_MOST_LISTED],
            "Mutual": self._mutual[listed].astype(int),
            "Circle": np.array(_WORDS)[standing[listed]],
        }
        picture = with_kinds(self._layout.data, standing[self.rows], _NAMES, _COLOURS, seed=is_labelled[self.rows])
        return Contents(
            CommunityMap(picture, method=ranking.method),
            view.data.rows[self.rows],
            OverrideScope("friends", f"friends of {id_reference(view.observer)}"),
            columns,
            view.data.rows[listed],
            strong=is_labelled[listed],
            keep_page=True,
        )
