"""A folder with a file for each account, named after it, that lists whom it follows or who follows it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain, combinations
from os.path import commonprefix
from pathlib import PurePosixPath

import pyarrow as pa

from explorer.graph.ids import id_column
from explorer.graph.questions import Question, choice
from explorer.graph.report import Report
from explorer.io.cells import headings, values
from explorer.io.cells.column import Column
from explorer.io.cells.layout import detect_layout
from explorer.io.cells.rows import cell_at
from explorer.io.cells.sample import Sample
from explorer.io.containers.parts import Part
from explorer.io.containers.text import Block, read_blocks
from explorer.io.edges import Edges
from explorer.io.folders.glance import Glance
from explorer.io.formats.choice import LIST_FORMATS
from explorer.io.options import EmptyFile, Options

_WHAT_IT_LISTS = re.compile(r"(?i)(^|[-_. ])(following|followees|follows|friends|followers)([-_. ]|$)")


@dataclass(frozen=True)
class Lists:
    """How to read such files. `column` holds the accounts, as the files' names spell them."""

    owners: dict[str, str]  # by the file's place
    column: int
    header: tuple[str, ...] | None
    are_followers: bool

    def read(self, part: Part, options: Options, report: Report) -> Iterator[Edges]:
        owner, rows = self.owners[_place(part)], []
        blocks = read_blocks(part, options.encoding, report)
        first = next(blocks, Block(b"", 1))
        try:
            layout = detect_layout(first, replace(options, header=False), part.name, Report())
            rows = [row.cells for block in chain([first], blocks) for row in layout.rows(block, report)]
        except EmptyFile:
            report.note(f"{part.name} has no rows.")
        rows = [row for row in rows if tuple(row) != self.header and cell_at(row, self.column)]
        listed = [row[self.column].removeprefix("@") if owner[0] != "@" else row[self.column] for row in rows]
        values.check_not_rounded(listed, part.name)
        report.rows += len(rows)
        ends = id_column([owner] * len(listed)), id_column(listed)
        sources, targets = ends[::-1] if self.are_followers else ends
        names = headings.distinct_headings([*(self.header or ()), *[""] * 20][: max(map(len, rows), default=0)][:20])
        columns = {
            name: values.text_column(cell_at(row, at) for row in rows)
            for at, name in enumerate(names)
            if at != self.column
        }
        attributes = pa.table(columns) if columns else None
        yield Edges(
            sources, targets, directed=True, listed=id_column([owner]), described=ends[1], attributes=attributes
        )


def _place(part: Part) -> str:
    return "/".join((part.path.as_posix(), *part.members))


def _owners(parts: list[Part]) -> dict[str, str]:
    """The files' names without what they all share, as in ``ann_following.csv``; or else their folders' names."""
    places = [PurePosixPath(re.sub(r"(\.(gz|bz2|xz))+$", "", _place(part))) for part in parts]
    is_typed = len({place.suffix for place in places}) == 1
    names = [place.stem if is_typed else place.name for place in places]
    if len(set(names)) == 1 < len(names):
        names = [place.parent.name for place in places]
    shared = commonprefix(names), commonprefix([name[::-1] for name in names])[::-1]  # noqa: RUF071 - not paths
    if _WHAT_IT_LISTS.search(shared[0]) and (
        prefix := re.match(r"(?i).*?(following|follow\w*?s|friends)([-_. ]of)?[-_. ]", shared[0])
    ):
        names = [name[prefix.end() :] for name in names]
    if suffix := re.search(r"(?i)[-_. ](following|follow\w*?s|friends)([-_. ].*)?$", shared[1]):
        names = [name[: -len(suffix[0])] for name in names]
    return {_place(part): name or "?" for part, name in zip(parts, names, strict=True)}


def _is_list_of_accounts(sample: Sample) -> bool:
    """Some column has each account once, and no two columns share any, as the ends of edges would."""
    columns = [column for column in sample.columns()[:8] if column.kind in ("integer", "text") and not column.is_flag]
    is_edge_list = sum(column.meaning in headings.ROLES for column in columns) > 1
    return (
        not is_edge_list
        and bool(columns)
        and columns[0].is_unique
        and (sample.width == 1 or columns[-1].kind == "text" or sample.is_named)
    )


def find_lists(glances: list[Glance], parts: list[Part], options: Options, report: Report) -> Lists | None:
    samples = [each.sample for each in glances if each.sample]
    is_told = options.format in LIST_FORMATS
    if not is_told and (options.format or options.source_column is not None or len(samples) < 2):
        return None
    are_tables = all(each.format in ("text", "") for each in glances)
    if not samples or not (is_told or (are_tables and all(map(_is_list_of_accounts, samples)))):
        return None
    owners = _owners(parts)
    header = _shared_header(samples, options)
    rows = [row for each in samples for row in (each.header or (), *each.rows) if row and tuple(row) != header]
    pooled = Sample("The lists", header, rows, max(each.width for each in samples), is_whole=False)
    known = set(owners.values())
    column = max(pooled.columns(), key=lambda each: len(known & {value.removeprefix("@") for value in each.values}))
    are_named = bool(known & {value.removeprefix("@") for value in column.values})
    if not is_told and not _look_like_lists(pooled, column, are_named, glances):
        return None
    if options.target_column is not None:
        column = pooled[
            headings.column_position("target_column", str(options.target_column), pooled.names, pooled.place)
        ]
    elif not are_named and pooled.width > 1:
        report.warn(f"No list names the owner of another, so {pooled.describe(column)} was taken for the accounts.")
    options.refuse_filters("a folder of lists")
    kind = options.format or _direction(glances)
    whom = "the followers of" if kind == "followers" else "those followed by"
    report.note(f"Each file lists {whom} the account that it is named after (option: format=).")
    report.settings["table"] = kind
    return Lists(owners, column.at, header, kind == "followers")


def _shared_header(samples: list[Sample], options: Options) -> tuple[str, ...] | None:
    firsts = {tuple(each.header or each.rows[0]) for each in samples}
    first = next(iter(firsts))
    is_header = options.header or (options.header is None and any(map(headings.is_column_word, first)))
    return first if len(firsts) == 1 and is_header else None


def _look_like_lists(pooled: Sample, column: Column, are_named: bool, glances: list[Glance]) -> bool:
    if pooled.width == 1:
        return True
    columns = [each for each in pooled.columns()[:8] if each.can_hold_ids and not each.is_flag]
    # A person's handle and name may be the same, but then in the same row.
    for first, second in combinations(columns, 2):
        in_one_row = {
            cell_at(row, first.at) for row in pooled.rows if cell_at(row, first.at) == cell_at(row, second.at)
        }
        if first.kind == second.kind == column.kind and (first.values & second.values) - in_one_row:
            return False
    return are_named or (all(_WHAT_IT_LISTS.search(each.part.plain_name) for each in glances) and pooled.is_named)


def _direction(glances: list[Glance]) -> str:
    places = [PurePosixPath(_place(each.part)).parts[-2:] for each in glances]
    said = {
        found[2].lower() == "followers" for place in places for step in place if (found := _WHAT_IT_LISTS.search(step))
    }
    if len(said) != 1:
        raise Question(
            f"The files beside {glances[0].part.name} look like one list of accounts for each account.",
            choice("Each lists whom that account follows", format="following"),
            choice("Each lists its followers", format="followers"),
        )
    return "followers" if said.pop() else "following"
