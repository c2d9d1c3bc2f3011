"""The Map's table: who is in the list, who comes next, and who has been ruled out."""

from typing import Any

import numpy as np

from explorer.project.members import confidence_of
from explorer.project.tables import MODEL, YOU, screen_columns
from explorer_widgets.session import Session
from explorer_widgets.tabs.map.builder import ListMap

IN, RUNNERS_UP, NO = "In", "Runners-up", "No"
EMPTY = {IN: "", RUNNERS_UP: "Nobody else comes near.", NO: "Accounts that you say no to, or exclude, are listed here."}
_LEAST_CONFIDENCE = 0.25  # of a runner-up that is listed though it is not drawn


def rows_by_page(list_map: ListMap) -> dict[str, np.ndarray]:
    state, found, members = list_map.query.state, list_map.found, list_map.members
    near = list_map.keys
    if found is not None and not list_map.query.drilled:
        near = np.concatenate(
            [found.order[confidence_of(found, found.order) >= _LEAST_CONFIDENCE], near, state.skipped]
        )
        near = np.unique(near[~np.isin(near, found.barred)])
        near = near[np.argsort(-np.nan_to_num(confidence_of(found, near)), kind="stable")]
    excluded = state.excluded[~np.isin(state.excluded, [*state.noes, *state.positives])]
    return {IN: members, RUNNERS_UP: near[~np.isin(near, members)], NO: np.concatenate([state.noes[::-1], excluded])}


def columns_of(list_map: ListMap, page: str, rows: np.ndarray, session: Session) -> dict[str, Any]:
    state = list_map.query.state
    if page == NO:
        answers = np.where(np.isin(rows, state.noes), "no", "excluded").tolist()
        columns: dict[str, Any] = {"Account": session.nodes.names_at(rows), "Answer": answers}
    elif list_map.found is not None:
        columns = screen_columns(list_map.found, state, rows)
    else:
        drawn = np.isin(list_map.keys, rows)
        columns = {
            "Account": session.nodes.names_at(rows),
            "Decided by": np.where(list_map.picture.is_seed[drawn], YOU, MODEL).tolist(),
            "Similarity": list_map.picture.columns["score"][drawn],
            session.audience_word.capitalize(): list_map.picture.columns["followers"][drawn],
        }
    notes = [state.notes.get(row, "") for row in rows.tolist()]
    return columns | ({"Note": notes} if any(notes) else {})


def closest_seeds(list_map: ListMap) -> list[str]:
    """The name of each drawn account's."""
    state, picture = list_map.query.state, list_map.picture
    names = dict(zip(state.ids(state.query_seeds), state.nodes.names_at(state.query_seeds), strict=True))
    closest = zip(picture.columns["closest_seed"], picture.is_seed, strict=True)
    return ["" if is_seed else names.get(node, "") for node, is_seed in closest]
