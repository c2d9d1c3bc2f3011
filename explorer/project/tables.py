"""A list as tables. The screen and the exports use the same headings."""

from typing import TYPE_CHECKING, Any

import numpy as np

from explorer.ego.circles import Members
from explorer.errors import listed
from explorer.expansion.maps import similarities_among
from explorer.expansion.reach import follower_counts
from explorer.graph.graph import audience_word
from explorer.graph.ids import id_reference
from explorer.graph.nodes import Nodes, unused_name
from explorer.graph.results import attribute_frame, id_series
from explorer.local.community import Community
from explorer.project.members import confidence_of
from explorer.project.state import ListState

if TYPE_CHECKING:
    import pandas as pd

YOU, MODEL = "you", "model"
_COMPARED_AT_ONCE = 500
_MOST_SEEDS_NAMED, _MOST_SEEDS_COMPARED = 50, 500


def screen_columns(found: Community, state: ListState, rows: np.ndarray) -> dict[str, Any]:
    """What the screen shows of these accounts. The user's own decisions have no confidence."""
    is_yours = np.isin(rows, np.concatenate([state.positives, state.noes, state.excluded]))
    confidence = np.where(is_yours, np.nan, confidence_of(found, rows))
    for place, row in enumerate(rows.tolist() if state.kept else ()):
        if row in state.kept:
            confidence[place] = np.nan if state.kept[row][1] is None else state.kept[row][1]
    return {
        "Account": found.nodes.names_at(rows),
        "Decided by": np.where(is_yours, YOU, MODEL).tolist(),
        "Confidence": confidence,
        audience_word(found.graph, found.nodes).capitalize(): follower_counts(found, rows),
    }


def list_table(found: Community, state: ListState) -> "pd.DataFrame":
    rows, nodes = found.rows, found.nodes
    seeds = nodes.names_at(state.seeds[:_MOST_SEEDS_NAMED])
    more = f" and {len(state.seeds) - len(seeds):,} more" if len(state.seeds) > len(seeds) else ""
    columns = screen_columns(found, state, rows)
    columns["Confidence"] = np.where(np.isin(rows, state.positives), 1.0, columns["Confidence"]).round(4)
    columns |= {
        "Closest seed": _closest_seeds(found, state),
        "Seeds": [listed(seeds) + more] * len(rows),
        "Note": [state.notes.get(row, "") for row in rows.tolist()],
    }
    return with_ids_and_attributes(nodes, rows, columns)


def with_ids_and_attributes(nodes: Nodes, rows: np.ndarray, columns: dict[str, Any]) -> "pd.DataFrame":
    """The ids come first. An id that both sides of a bipartite graph have is written so as to tell them apart."""
    import pandas as pd

    ids = [node if type(node) is int else id_reference(node) for node in nodes.ids_at(rows)]
    frame = pd.DataFrame({"id": id_series(ids), **{name: list(values) for name, values in columns.items()}})
    for name, values in attribute_frame(nodes.attributes.take(rows)).items() if nodes.attributes is not None else ():
        frame[unused_name(name, frame)] = values
    return frame


def answers_table(state: ListState) -> "pd.DataFrame":
    """Everything that the user has said, also about accounts that are missing."""
    import pandas as pd

    record, lines = state.record, []
    said = dict.fromkeys((account for account, note in record.notes.items() if note), "")
    said |= dict.fromkeys(record.excluded, "excluded")
    said |= {account: answer for account, answer in record.answers.items() if answer}
    said |= dict.fromkeys(record.standing_seeds, "seed")
    for account, answer in said.items():
        names = state.nodes.names_at(state.rows([account]))
        lines.append((account, names[0] if names else "", answer, record.notes.get(account, "")))
    return pd.DataFrame(lines, columns=["id", "Account", "Answer", "Note"], dtype=object)


def kept_members(state: ListState) -> Members:
    """Those who are in a kept list, and those who were ruled out by hand."""
    record = state.record
    how_kept = {member.account: member.by for member in record.kept or ()}
    inside: dict[int, str] = {}
    for account in record.positives:
        usual = "seed" if account in record.seeds else "label"
        by = how_kept.get(account, usual)
        inside |= dict.fromkeys(state.rows([account]).tolist(), by if by in ("seed", "label", "selection") else usual)
    inside |= {row: by for row, (by, _) in state.kept.items()}
    outside = dict.fromkeys(state.noes.tolist(), "label") | dict.fromkeys(state.excluded.tolist(), "exclusion")
    decided = inside | {row: by for row, by in outside.items() if row not in inside}
    rows, by_what = np.array(list(decided), np.int64), np.array(list(decided.values()))
    return Members(record.name, state.nodes, rows, np.arange(len(rows)) < len(inside), by_what)


def _closest_seeds(found: Community, state: ListState) -> list[str]:
    """For each member that the model chose, the name of the seed or yes that it is most like."""
    seeds = np.sort(state.positives[:_MOST_SEEDS_COMPARED])
    names, closest = np.array(found.nodes.names_at(seeds), object), np.full(len(found), "", object)
    chosen = np.flatnonzero(~np.isin(found.rows, state.positives)) if len(seeds) else np.empty(0, int)
    for start in range(0, len(chosen), _COMPARED_AT_ONCE):
        some = chosen[start : start + _COMPARED_AT_ONCE]
        to_seeds = similarities_among(found, np.concatenate([seeds, found.rows[some]]))[len(seeds) :, : len(seeds)]
        closest[some] = np.where(to_seeds.any(axis=1), names[to_seeds.argmax(axis=1)], "")
    return closest.tolist()
