"""What the Map exports and keeps: the list, whatever part of it is drawn, and the table as it is filtered."""

import pandas as pd

from explorer.errors import plural
from explorer.project.tables import list_table, with_ids_and_attributes
from explorer_widgets.parts.table import Table
from explorer_widgets.session import Session
from explorer_widgets.tabs.map.maker import Made, context_of
from explorer_widgets.tabs.map.rows import IN, closest_seeds, columns_of


def whole_list(made: Made, session: Session) -> pd.DataFrame:
    """With the group of each account that is drawn."""
    if made.found is not None:
        rows, table = made.found.rows, list_table(made.found, made.query.state)
    else:
        rows, columns = made.keys, columns_of(made, IN, made.keys, session) | {"Closest seed": closest_seeds(made)}
        table = with_ids_and_attributes(session.nodes, rows, columns)
    if "Group" not in table and not made.query.drilled:
        names = session.overrides.applied_to(made.picture, context_of(made.query)).columns["group_name"]
        groups = dict(zip(made.keys.tolist(), names, strict=True))
        table.insert(table.columns.get_loc("Closest seed") + 1, "Group", [groups.get(row, "") for row in rows.tolist()])
    return table


def filtered_rows(table: Table, session: Session) -> pd.DataFrame:
    columns = table.filtered.drop(columns=session.nodes.headings, errors="ignore")
    return with_ids_and_attributes(session.nodes, table.passing, dict(columns))


def details(made: Made, table: Table, page: str, is_filtered: bool) -> dict[str, str]:
    """What each of the Export menu's tables takes."""
    return {
        "List": f"all {plural(len(made.keys if made.found is None else made.found), 'account')}",
        "Table": f"the {plural(len(table.passing), 'filtered row' if is_filtered else 'row')} under {page}",
        "Answers": "your seeds, answers and notes",
    }


def decisions(made: Made) -> tuple[dict[int, str], dict[int, str]]:
    """The members, and those who are ruled out, each with how that was decided."""
    state = made.query.state
    yours = dict.fromkeys(state.positives.tolist(), "label") | dict.fromkeys(state.seeds.tolist(), "seed")
    chosen = {} if made.found is None else {row: by for row, (by, _) in state.kept.items()}
    inside = {row: yours.get(row) or chosen.get(row, made.picture.method) for row in made.members.tolist()}
    return inside, dict.fromkeys(state.excluded.tolist(), "exclusion") | dict.fromkeys(state.noes.tolist(), "label")
