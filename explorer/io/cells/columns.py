"""What column names mean, and which columns of a table hold an edge."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from explorer.graph.errors import InputError
from explorer.graph.report import Report
from explorer.io.options import Options

FOLLOWER = {"follower", "fan", "subscriber"}
FOLLOWED = {"followee", "followed", "following", "follows", "leader"}
SOURCE = {"source", "src", "from", "tail", "sender", "origin", "linksource"}
TARGET = {"target", "dst", "dest", "destination", "to", "head", "receiver", "recipient", "linktarget", "tgt"}
WEIGHT = {"weight", "count", "value", "strength", "score", "w", "frequency", "freq"}
NOT_AN_END = {"", "index", "type", "date", "time", "timestamp", "edge", "label", "createdat", "row"}
_EITHER_END = re.compile(r"(id|node|user|vertex|account|person|actor|member|friend|item|page|name|ego|alter)[12ab]?")
_OTHER_HEADINGS = {"community", "group", "class", "circle", "party", "category", "cluster", "department", "title"}


def meaning(heading: str) -> str:
    """``' Follower_ID'`` means ``follower``."""
    word = re.sub(r"[^a-z0-9]", "", heading.lower())
    word = re.sub(r"^unnamed\d+$", "", word) if word else heading.strip()
    return re.sub(r"(?<=.)((node|user|account)?(ids?|name)|node|user|account)$", "", word)


def is_heading(text: str) -> bool:
    word = meaning(text)
    known = FOLLOWER | FOLLOWED | SOURCE | TARGET | WEIGHT | NOT_AN_END | _OTHER_HEADINGS
    return word not in ("", "w") and (word in known or _EITHER_END.fullmatch(word) is not None)


def column_position(option: str, wanted: str | int, headings: Sequence[str], place: str) -> int:
    """The column that an option names, by heading (in any letter case) or by position from 0."""
    for spell in (str, lambda text: str(text).strip().casefold()):
        spelled = [spell(heading) for heading in headings]
        if isinstance(wanted, str) and spell(wanted) in spelled:
            return spelled.index(spell(wanted))
    if str(wanted).isdecimal() and int(wanted) < len(headings):
        return int(wanted)
    raise InputError(f"{place} has no column {wanted!r} for {option}=. Its columns are: {', '.join(headings)}.")


def numbered_headings(width: int) -> list[str]:
    return [f"column {number}" for number in range(1, width + 1)]


@dataclass(frozen=True)
class EdgeColumns:
    source: int
    target: int
    weight: int | None
    kind: int | None  # Gephi's Type column
    says_follows: bool


def choose_edge_columns(
    header: Sequence[str] | None,
    numeric: Sequence[bool],
    filled: Sequence[bool],
    options: Options,
    place: str,
    report: Report,
) -> EdgeColumns:
    """`numeric` and `filled` say, for each column, whether its values are numbers and whether it has any."""
    headings = list(header) if header else numbered_headings(len(numeric))
    words = [meaning(heading) if header else "?" for heading in headings]

    def chosen(option: str, *vocabularies: set[str]) -> int | None:
        wanted = getattr(options, option)
        if wanted is not None and not isinstance(wanted, bool):
            return column_position(option, wanted, headings, place)
        return next((at for known in vocabularies for at, word in enumerate(words) if word in known), None)

    source, target = chosen("source_column", FOLLOWER, SOURCE), chosen("target_column", FOLLOWED, TARGET)
    if source == target and (options.source_column is None) != (options.target_column is None):
        source, target = (None, target) if options.source_column is None else (source, None)
    weight = chosen("weight", {"weight"}, WEIGHT)
    free = [at for at in range(len(words)) if at not in (source, target, weight) and filled[at]]
    needed = (source is None) + (target is None)
    likely = [at for at in free if words[at] not in NOT_AN_END]
    if len(likely) > needed and words[likely[0]] == "id" and len(likely) > 2:
        likely.pop(0)  # the edge's own number
    free = likely if len(likely) >= needed else free
    if len(free) < needed and weight is not None and options.weight in (None, False):
        free, weight = sorted([*free, weight]), None
    if len(free) < needed or (source is not None and source == target):
        raise InputError(f"{place} needs two different columns of ids; it has: {', '.join(headings)}. Try separator=.")
    source = free.pop(0) if source is None else source
    target = free.pop(0) if target is None else target
    if weight is None and not header and free and numeric[free[0]]:
        weight = free[0]
    elif weight is not None and options.weight is None and not numeric[weight] and words[weight] != "weight":
        weight = None
    if options.weight is False:
        weight = None
    elif options.weight is True and weight is None:
        raise InputError(f"{place} has no column of weights. Name one with weight=; it has: {', '.join(headings)}.")

    kind = words.index("type") if "type" in words and words.index("type") not in (source, target) else None
    report.note(
        f"Edges run from {headings[source]!r} to {headings[target]!r} (options: source_column=, target_column=)."
    )
    if weight is not None:
        report.note(f"{headings[weight]!r} holds the weights (weight=False ignores it).")
    if unused := [repr(headings[at]) for at in range(len(words)) if at not in (source, target, weight, kind)]:
        report.note(f"Not used: {', '.join(unused[:20])}.")
    return EdgeColumns(source, target, weight, kind, words[source] in FOLLOWER or words[target] in FOLLOWED)
