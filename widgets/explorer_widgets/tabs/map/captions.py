"""What the Map says in words about a map, and the Python that makes it again."""

from typing import Any

import numpy as np

from explorer.errors import and_more, listed, plural
from explorer.expansion.reach import is_estimated, reach, whole_audience
from explorer.figures.community_map import CommunityMap
from explorer.local.community import Community
from explorer.local.methods import METHODS
from explorer.project.state import ListState
from explorer.sketch.index import Index
from explorer.store.records import ListRecord
from explorer_widgets.session import Session
from explorer_widgets.tabs import code
from explorer_widgets.tabs.map.builder import ListMap
from explorer_widgets.tabs.map.history import Query
from explorer_widgets.tabs.style_controls import StyleControls


def summary_line(list_map: ListMap, brought_back: ListRecord | None) -> str:
    """What the list is, how much of it the map shows, and what else the user should know."""
    state, picture, members = list_map.query.state, list_map.picture, list_map.members
    yours = int(np.isin(members, state.positives).sum())
    others = "as kept" if state.record.kept is not None else "likely"
    if list_map.found is None:
        others = f"by {METHODS[picture.method].title}"
    parts = [f"{picture.title}:"] if list_map.query.drilled else []
    parts.append(f"{plural(len(members), 'account')}: {yours:,} by you, {len(members) - yours:,} {others}.")
    n_drawn = int(np.isin(list_map.keys, members).sum())
    if n_drawn < len(members):
        parts.append(f"The map shows {n_drawn:,} of them.")
    if list_map.found is None:
        parts.append("Keep and Export take these; the saved list is Auto's.")
    parts += filter(None, [missing_line(state)])
    if lost := [column for column in state.record.evidence if column not in state.evidence]:
        parts.append(f"The data has no column {listed(lost)} to use as evidence.")
    if brought_back == state.record and (count := sum(map(bool, state.record.answers.values()))):
        parts.append(f"Brought back {plural(count, 'earlier answer')}.")
    return " ".join([*parts, *picture.notes])


def missing_line(state: ListState) -> str:
    missing = and_more(list(map(str, state.missing)), 5)
    return f"The data no longer has {missing}. What you said about them is kept." if missing else ""


def coverage_line(session: Session, query: Query, picture: CommunityMap, source: Community | Index) -> str:
    if isinstance(source, Index):
        audience, about = (
            source.audience
            and source.data.audience_of(source.data.seed_rows(query.state.ids(query.state.query_seeds))),
            "about ",
        )
    else:
        audience, about = whole_audience(source), "about " if is_estimated(source) else ""
    if not audience:
        return ""
    reached = source.coverage(picture.ids) if isinstance(source, Index) else reach(source, picture.rows)[-1]
    whom = (
        "on the other side"
        if session.nodes.split
        else "followers"
        if session.audience_word == "followers"
        else "accounts"
    )
    return (
        f"Coverage: {about}{min(reached, audience):,.0f} of {audience:,.0f} {whom} ({min(reached / audience, 1):.1%})"
    )


def python_of(
    session: Session, query: Query, options: dict[str, Any], picture: CommunityMap, style: StyleControls
) -> str:
    uses_index = query.method != "auto" or session.given_index is not None
    lines = code.preamble(session, index=uses_index)
    if query.method != "auto" and query.settings["band_rows"] != session.index().rows:
        lines.append(code.call("index = index.with_bands", rows=query.settings["band_rows"]))
    defaults = {"method": "auto", "grouping": "walktrap", "search": "auto"}
    given = {name: value for name, value in options.items() if value and value != defaults.get(name)}
    seeds = query.state.ids(query.state.query_seeds)
    call = code.call(f"result = ex.community_map({'index' if uses_index else 'graph'}", seeds, **given)
    if query.state.record.kept is not None or query.neighbours:
        lines.append("# The model's own map. The one on screen also has a kept list's members, or added neighbours.")
    names = {group: name for group, name in enumerate(picture.group_names) if name != picture.data.own_names[group]}
    pinned = [node for node, is_pinned in zip(picture.ids, picture.is_pinned, strict=True) if is_pinned]
    changes = {
        "renamed": names,
        "with_labels": pinned,
        "with_colors": picture.colored_by,
        "with_edges": picture.data.shows_links and "links",
        "filter": style.where,
    }
    lines.append(call + "".join(f".drill({group})" for group in query.drilled))
    return "\n".join(
        [*lines, *(code.call(f"result = result.{name}", value) for name, value in changes.items() if value)]
    )
