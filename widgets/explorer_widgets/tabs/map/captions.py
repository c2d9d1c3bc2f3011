"""What the Map says in words about a map, and the Python that makes it again."""

from typing import Any

from explorer.expansion.reach import is_estimated, reach, whole_audience
from explorer.figures.community_map import CommunityMap
from explorer.graph.errors import plural
from explorer.local.community import Community
from explorer.sketch.index import Index
from explorer_widgets.session import Session
from explorer_widgets.tabs import code
from explorer_widgets.tabs.look import Look
from explorer_widgets.tabs.map.history import Query


def summary_line(query: Query, picture: CommunityMap, found: Community | None, brought_back: int) -> str:
    parts = [f"{picture.title}:"] if query.drilled else []
    parts.append(f"{plural(len(picture), 'account')} in {plural(len(picture.group_names), 'group')}.")
    if found is not None and not query.drilled and len(found) > found.n_seeds:
        seeds = "the seed" if found.n_seeds == 1 else f"the {found.n_seeds:,} seeds"
        parts.append(f"The community is most likely {seeds} and the first {len(found) - found.n_seeds:,}.")
    if brought_back:
        parts.append(f"Brought back {plural(brought_back, 'earlier answer')}.")
    return " ".join([*parts, *picture.notes])


def coverage_line(session: Session, query: Query, picture: CommunityMap, source: Community | Index) -> str:
    if isinstance(source, Index):
        audience, about = source.audience and source.audience_of(source.seed_rows(query.seeds)), "about "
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


def python_of(session: Session, query: Query, options: dict[str, Any], picture: CommunityMap, look: Look) -> str:
    uses_index = query.settings["method"] != "auto" or session.given_index is not None
    lines = code.preamble(session, index=uses_index)
    if query.settings["method"] != "auto" and query.settings["band_rows"] != session.index().rows:
        lines.append(code.call("index = index.with_bands", rows=query.settings["band_rows"]))
    defaults = {"method": "auto", "grouping": "walktrap", "search": "auto"}
    given = {name: value for name, value in options.items() if value and value != defaults.get(name)}
    call = code.call(f"result = ex.community_map({'index' if uses_index else 'graph'}", query.seeds, **given)
    names = {group: name for group, name in enumerate(picture.group_names) if name != picture.own_names[group]}
    pinned = [node for node, is_pinned in zip(picture.ids, picture.is_pinned, strict=True) if is_pinned]
    looks = {
        "renamed": names,
        "with_labels": pinned,
        "with_colors": picture.colored_by,
        "with_edges": picture.shows_links and "links",
        "filter": look.where,
    }
    lines.append(call + "".join(f".drill({group})" for group in query.drilled))
    return "\n".join([*lines, *(code.call(f"result = result.{name}", value) for name, value in looks.items() if value)])
