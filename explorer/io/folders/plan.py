"""Sorting a source's files into edges, node tables and communities, and checking that the parts belong together."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from fnmatch import fnmatchcase
from glob import escape
from pathlib import PurePosixPath

from explorer.errors import InputError, and_more, first_few
from explorer.graph.questions import Question, choice
from explorer.graph.report import Report
from explorer.io.cells import headings
from explorer.io.containers.finding import files_on_disk, find_parts
from explorer.io.containers.parts import Part
from explorer.io.edges import Edges
from explorer.io.folders import konect
from explorer.io.folders.downloads import Downloads, find_downloads
from explorer.io.folders.following_lists import Lists, find_lists
from explorer.io.folders.glance import Glance, glance
from explorer.io.formats import choice as formats
from explorer.io.formats.excel import node_sheet
from explorer.io.options import EmptyFile, Options
from explorer.io.shapes.decide import decide
from explorer.io.shapes.shape import NotEdges, OwnOutput

_NODE_FILE = re.compile(r"(.*[-_. ])?(nodes?|vertices|node_?list)(\.\w+)?")
_TRUTH_FILE = re.compile(r".*\.(circles|communities|cmty(\.\w+)?)")
_OUR_FILES = re.compile(
    rb'community-explorer arrays\n|\{\s*"format": "community-explorer |<\?xml.*\s<!-- Written by Community Explorer'
)
_NOT_EDGES = (".feat", ".egofeat", ".featnames", ".lock", ".ipynb", ".svg")
_ABOUT_NODES = re.compile(
    r"(?<![a-z])(group|label|communit|categor|class|attr|feat|member|name|node|truth|id)"
    r"(e?s|y|ies|ures?|ibutes?|ships?)?(?![a-z])"
)
_WHOLE_GRAPHS = ("mat", "mtx", "pajek", "gml", "dl", "graphml", "gexf", "gdf")  # each numbers its nodes in its own way
_MOST_COMPARED = 200  # parts with alike names; past that they are plainly one export

AccountLists = Lists | Downloads  # how to read files that each list one account's follows


@dataclass
class Plan:
    edges: list[Part]
    nodes: list[Part] = field(default_factory=list)
    communities: list[Part] = field(default_factory=list)
    entities: list[Part] = field(default_factory=list)  # KONECT's
    lists: AccountLists | None = None
    keep_isolated: bool | None = None


def read_edges(
    part: Part, options: Options, report: Report, lists: AccountLists | None, *, alone: bool
) -> Iterator[Edges]:
    """The edges of one part. Among many parts an empty one is no error: exporters leave them."""
    try:
        yield from (lists.read if lists else formats.read_part)(part, options, report)
    except EmptyFile:
        if alone:
            raise
        report.note(f"{part.name} has no rows.")


def plan_reading(source: object, options: Options, report: Report) -> Plan:
    parts = find_parts(source, report)
    if downloads := find_downloads(parts, options, report):
        plan = Plan(list(downloads.lists), lists=downloads)
    elif len(parts) == 1 and options.format not in formats.LIST_FORMATS:
        sheet = node_sheet(parts[0])
        plan = Plan(parts, nodes=parts if sheet else [], keep_isolated=True if sheet == "vertices" else None)
    else:
        plan = _by_name(parts, options, report)
        if len(plan.edges) > 1 or options.format in formats.LIST_FORMATS:
            plan = _by_content(plan, options, report, is_chosen=isinstance(source, list | tuple) or bool(options.part))
    report.inputs += files_on_disk([*plan.edges, *plan.nodes, *plan.communities, *plan.entities])
    report.source = and_more([part.name for part in plan.edges], 1)
    return plan


def _file_name(part: Part) -> str:
    return PurePosixPath(part.name).name


def _by_name(parts: list[Part], options: Options, report: Report) -> Plan:
    if konect.is_download(parts):
        plan = Plan(
            [part for part in parts if part.plain_name.startswith("out.")],
            entities=[part for part in parts if part.plain_name.startswith(("ent.", "meta."))],
        )
    else:
        ours = [part for part in parts if part.suffix in _NOT_EDGES or _OUR_FILES.match(part.head(100))]
        if ours:
            report.note(f"Left aside as not edges: {first_few([part.name for part in ours], 5)}.")
        node_parts = [part for part in parts if _NODE_FILE.fullmatch(part.plain_name)]
        truth_parts = [part for part in parts if _TRUTH_FILE.fullmatch(part.plain_name)]
        others = set(node_parts + truth_parts + ours)
        edge_parts = [part for part in parts if part not in others]
        plan = Plan(edge_parts, node_parts, truth_parts) if edge_parts else Plan(parts)
    if options.part is not None:
        plan.edges = [part for part in parts if fnmatchcase(_file_name(part), options.part)]
        if not plan.edges:
            raise InputError(
                f"No file is called {options.part!r}. There are: {first_few(list(map(_file_name, parts)), 20)}."
            )
    return plan


def _pattern(part: Part) -> str:
    """What the parts of one export share, such as ``part-*.csv``."""
    return re.sub(r"[0-9]+", "*", escape(_file_name(part)))


def _by_content(plan: Plan, options: Options, report: Report, *, is_chosen: bool) -> Plan:
    alike = defaultdict(list)
    for part in plan.edges:
        alike[_pattern(part)].append(part)
    glances = [glance(part, options) for own in alike.values() for part in own[:_MOST_COMPARED]]
    if lists := find_lists(glances, plan.edges, options, report):
        return replace(plan, lists=lists)
    verdicts = {each.part: _why_not_edges(each, options) for each in glances}
    results = [part for part, verdict in verdicts.items() if isinstance(verdict, OwnOutput)]
    tables = [part for part, verdict in verdicts.items() if verdict and part not in results]
    rest = [each for each in glances if not verdicts[each.part] and each.format not in ("", "unreadable")]
    if not rest:
        return plan  # reading the first will say what is wrong with it
    if results:
        report.warn(f"Left aside as results, not edges: {first_few([part.name for part in results], 5)}.")
    if tables:
        use = "It was used as the node table." if len(tables) == 1 and not plan.nodes else "Give one as nodes=."
        report.warn(
            f"Not read as edges: {first_few([part.name for part in tables], 5)}, which describes accounts. {use}"
        )
    if not is_chosen:
        _check_alike(rest, report)
    nodes = tables if len(tables) == 1 and not plan.nodes else plan.nodes
    return replace(plan, edges=[part for part in plan.edges if not verdicts.get(part)], nodes=nodes)


def _why_not_edges(seen: Glance, options: Options) -> NotEdges | None:
    """Files with no header may be pieces of a larger one, too small to tell by."""
    if seen.sample is None or not seen.sample.is_named:
        return None
    try:
        decide(seen.sample, replace(options, source_column=None, target_column=None, weight=None, where=None), Report())
    except NotEdges as verdict:
        return verdict if options.source_column is None or isinstance(verdict, OwnOutput) else None
    except InputError:
        pass
    return None


def _signature(seen: Glance) -> tuple[object, ...]:
    """Equal for files that could be parts of one edge list."""
    sample = seen.sample
    if sample is None:
        return (seen.format, _file_name(seen.part) if seen.format in _WHOLE_GRAPHS else "")
    if sample.is_named:
        return ("named", *sorted({headings.meaning(name) for name in sample.header or ()} - {""} - headings.WEIGHT))
    is_ragged = len({len(row) for row in sample.rows}) > 2
    return ("bare", "ragged" if is_ragged else sample.width, _ABOUT_NODES.search(seen.part.plain_name) is not None)


def _check_alike(glances: list[Glance], report: Report) -> None:
    kinds, patterns = defaultdict(list), dict.fromkeys(_pattern(each.part) for each in glances)
    for seen in glances:
        kinds[_signature(seen)].append(seen)
    are_bare, read_all = all(kind[0] == "bare" for kind in kinds), choice("Read them all as edges", part="*")
    if len(kinds) > 1 and not (are_bare and len(patterns) == 1) and not _was_cut(glances):
        described = [f"{own[0].part.name} ({_columns_of(own[0])})" for own in kinds.values()]
        names = [_pattern(own[0].part) if len(own) > 1 else escape(_file_name(own[0].part)) for own in kinds.values()]
        raise Question(
            f"These files do not look like parts of one edge list: {first_few(described, 6)}.",
            *(choice(f"Read {name}", part=name) for name in dict.fromkeys(names[:8])),
            read_all,
        )
    if are_bare and len(patterns) > 1:
        report.warn(
            f"These files have no header, and were read as parts of one edge list: {first_few(list(patterns), 6)}.",
            *(choice(f"Read only {name}", part=name) for name in list(patterns)[:4]),
            read_all,
        )


def _was_cut(glances: list[Glance]) -> bool:
    """Of a file that was cut in pieces, only the first has the header."""
    first, *later = (each.sample for each in glances)
    are_alike = all(each and first and not each.header and each.width == first.width for each in later)
    return are_alike and not any(_ABOUT_NODES.search(each.part.plain_name) for each in glances)


def _columns_of(seen: Glance) -> str:
    if seen.sample is None:
        return seen.format
    return first_few(list(seen.sample.header), 4) if seen.sample.header else f"{seen.sample.width} columns, no header"
