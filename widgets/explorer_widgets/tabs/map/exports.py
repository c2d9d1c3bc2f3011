"""What the Map exports and keeps: the list, whatever part of it is drawn, and the table as it is filtered."""

import pandas as pd

from explorer.errors import plural
from explorer.project.tables import list_table, with_ids_and_attributes
from explorer_widgets.parts.table import Table
from explorer_widgets.session import Session
from explorer_widgets.tabs.map.builder import ListMap, scope_of
from explorer_widgets.tabs.map.rows import IN, closest_seeds, columns_of


def whole_list(list_map: ListMap, session: Session) -> pd.DataFrame:
    """With the group of each account that is drawn."""
    if list_map.found is not None:
        rows, table = list_map.found.rows, list_table(list_map.found, list_map.query.state)
    else:
        rows, columns = (
            list_map.keys,
            columns_of(list_map, IN, list_map.keys, session) | {"Closest seed": closest_seeds(list_map)},
        )
        table = with_ids_and_attributes(session.nodes, rows, columns)
    if "Group" not in table and not list_map.query.drilled:
        names = session.overrides.applied_to(list_map.picture, scope_of(list_map.query)).columns["group_name"]
        groups = dict(zip(list_map.keys.tolist(), names, strict=True))
        table.insert(table.columns.get_loc("Closest seed") + 1, "Group", [groups.get(row, "") for row in rows.tolist()])
    return table


def filtered_rows(table: Table, session: Session) -> pd.DataFrame:
    columns = table.filtered.drop(columns=session.nodes.headings, errors="ignore")
    return with_ids_and_attributes(session.nodes, table.passing, dict(columns))


def details(list_map: ListMap, table: Table, page: str, is_filtered: bool) -> dict[str, str]:
    """What each of the Export menu's tables takes."""
    return {
        "List": f"all {plural(len(list_map.keys if list_map.found is None else list_map.found), 'account')}",
        "Table": f"the {plural(len(table.passing), 'filtered row' if is_filtered else 'row')} under {page}",
        "Answers": "your seeds, answers and notes",
    }


def decisions(list_map: ListMap) -> tuple[dict[int, str], dict[int, str]]:
    """The members, and those who are ruled out, each with how that was decided."""
    state = list_map.query.state
    yours = dict.fromkeys(state.positives.tolist(), "label") | dict.fromkeys(state.seeds.tolist(), "seed")
    chosen = {} if list_map.found is None else {row: by for row, (by, _) in state.kept.items()}
    inside = {row: yours.get(row) or chosen.get(row, list_map.picture.method) for row in list_map.members.tolist()}
    return inside, dict.fromkeys(state.excluded.tolist(), "exclusion") | dict.fromkeys(state.noes.tolist(), "label")
