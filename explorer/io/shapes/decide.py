"""What a table is: the one place that weighs the evidence, and asks where that does not settle it."""

from collections.abc import Sequence
from dataclasses import replace

from explorer.errors import InputError, first_few, shorten
from explorer.graph.questions import Choice, Question
from explorer.graph.report import FIRST_ROWS, Report
from explorer.io.cells import headings
from explorer.io.cells.column import Column
from explorer.io.cells.filters import find_filters
from explorer.io.cells.sample import Sample
from explorer.io.cells.values import WHOLE_FLOAT
from explorer.io.options import Options
from explorer.io.shapes import ends, lists, matrices
from explorer.io.shapes.shape import NotEdges, OwnOutput, Shape
from explorer.io.shapes.weights import choose_weight

_OWN_RESULTS = (
    ("id", "name", "score"),
    ("id", "name", "group"),
    ("id", "name", "degree"),
    ("id", "name", "followers"),
    ("id", "name", "seed"),
    ("id", "name", "rank"),
    ("id", "degree", "closeness"),
    ("step", "id", "name"),
    ("user", "rank", "id"),
    ("user", "status", "size"),
    ("observer", "circle", "id"),
    ("method", "f1", "f1_se"),
)
_SAID = {
    "adjacency": "Each line is a node and its neighbours (format='edges' reads one edge a line).",
    "interactions": "A Cytoscape edge table: each edge is read from its name.",
}


def decide(sample: Sample, options: Options, report: Report) -> Shape:
    report.columns.setdefault("edges", sample.names[:500])
    if not report.first_rows:
        report.first_rows = [list(row[:500]) for row in sample.rows[:FIRST_ROWS]]
        report.examples = {sample.name(each): sorted(dict.fromkeys(each.cells))[:40] for each in sample.columns()}
    n_earlier = len(report.warnings)
    try:
        shape = _shape_of(sample, options, report)
    except Question as question:
        raise type(question)(question.doubt.problem, *_settled(question.choices, sample, options)) from None
    for at, warning in enumerate(report.warnings[n_earlier:], n_earlier):
        report.warnings[at] = warning._replace(choices=_settled(warning.choices, sample, options))
    kind = shape.kind if shape.kind in ("adjacency", "matrix", "incidence", "nominations") else "edges"
    report.settings.setdefault("table", kind)
    if shape.kind in _SAID:
        report.note(_SAID[shape.kind])
    if shape.kind == "adjacency":
        options.refuse_filters(sample.place)
    return shape


def _shape_of(sample: Sample, options: Options, report: Report) -> Shape:
    shape = _as_a_whole(sample, options, report) or _by_columns(sample, options, report)
    if shape.kind in ("matrix", "incidence", "adjacency", "dicts"):  # these have no columns to filter by
        return shape
    return replace(shape, filters=find_filters(sample, (shape.source, *shape.targets), shape.weight, options))


def _settled(answers: Sequence[Choice], sample: Sample, options: Options) -> list[Choice]:
    """Every choice must lead to a graph: one that raises a further question is joined to each answer to that."""
    settled = []
    for label, given in answers:
        try:
            _shape_of(sample, replace(options, **given), Report())
            settled.append(Choice(label, given))
        except InputError as error:
            further = [each for each in getattr(error, "choices", ())[:2] if not set(each.options) & set(given)]
            joined = [Choice(f"{label}. {each.label}", {**given, **each.options}) for each in further]
            settled += _settled(joined, sample, options)
    return settled


def _as_a_whole(sample: Sample, options: Options, report: Report) -> Shape | None:
    """The shapes in which no two columns are the ends."""
    if options.format in ("matrix", "incidence"):
        return matrices.named_matrix(sample, options.format)
    if options.format == "adjacency":
        return Shape("adjacency")
    if (
        options.format in ("edges", "nominations")
        or options.source_column is not None
        or options.target_column is not None
    ):
        return None
    if _has_headed_ends(sample):
        return None
    if tuple(sample.header or ())[:3] in _OWN_RESULTS:
        raise OwnOutput(
            f"{sample.place} is a list of accounts, such as Community Explorer writes as a result, and has no edges. "
            "Open the file that it was made from; this one can be given as nodes=."
        )
    is_a_survey = sample.is_named and sample.width > 2 and lists.find_nominations(sample, options)
    if not is_a_survey and (shape := matrices.find_matrix(sample, report)):
        return shape
    if shape := lists.find_interactions(sample):
        weight = choose_weight(sample, [sample[shape.source]], options, report)
        return replace(shape, weight=weight.at if weight else None)
    is_told = options.header or options.weight is not None
    return Shape("adjacency") if sample.lines and not is_told and lists.is_adjacency_list(sample) else None


def _has_headed_ends(sample: Sample) -> bool:
    columns = [each for each in sample.columns() if each.meaning in headings.ROLES]
    named = {headings.end_named(each.heading) for each in columns if each.kind not in ("date", "yes or no")}
    return named >= {"source", "target"}


def _by_columns(sample: Sample, options: Options, report: Report) -> Shape:
    if sample.width < 2:
        place = f"{sample.place}, line {sample.lines[0]}" if sample.lines else sample.place
        advice = " Otherwise name the separator= or the format=." if sample.lines else ""
        raise NotEdges(
            f"{place}: {shorten(''.join(sample.rows[0]))!r} has one column, and an edge needs two. If it is a list of "
            f"accounts, give it as nodes=.{advice}"
        )
    if nominations := _nominations(sample, options):
        person, named = nominations
        shape = Shape(
            "nominations",
            source=person.at,
            targets=tuple(column.at for column in named),
            nobody=lists.codes_for_nobody(sample, person, named, report),
            list_separator=options.list_separator or "",
        )
        used = [person, *named]
    else:
        used = list(ends.choose_ends(sample, options, report))
        if options.format is None and options.source_column is None:
            matrices.check_not_in_a_grid(sample, used)
        shape = _one_edge_a_row(sample, used, options, report)
    weight = None if shape.kind in ("dicts", "nominations") else choose_weight(sample, used, options, report)
    shape = replace(shape, weight=weight.at if weight else None, whole_numbers=_mixes_floats_and_integers(used))
    _report_columns(shape, sample, report)
    return shape


def _nominations(sample: Sample, options: Options) -> tuple[Column, list[Column]] | None:
    if isinstance(options.target_column, list | tuple):
        named = [sample.find("target_column", each) for each in options.target_column]
        others = [each for each in sample.columns() if each not in named]
        others.sort(key=lambda each: headings.end_named(each.heading) != "source")
        person = ends.given_ends(sample, replace(options, target_column=None))[0] or next(iter(others), None)
        if person is None or not named or person in named:
            raise InputError(f"{sample.place} needs a column of people, and others for whom they name.")
        return person, named
    is_open = options.format != "edges" and options.target_column is None and sample.width > 2
    if options.format == "nominations" or (is_open and sample.is_named and not _has_headed_ends(sample)):
        return lists.find_nominations(sample, options)
    return None


def _one_edge_a_row(sample: Sample, pair: list[Column], options: Options, report: Report) -> Shape:
    source, target = pair
    others = [column for column in sample.columns() if column not in pair]
    says_direction = (
        column.at
        for column in others
        if column.meaning == "type"
        and {"directed", "undirected", "mutual"} & {value.lower() for value in column.values}
    )
    shape = Shape(
        "edges",
        source=source.at,
        targets=(target.at,),
        direction=next(says_direction, None),
        says_follows=source.meaning in headings.FOLLOWER or target.meaning in headings.FOLLOWED,
    )
    last = sample[sample.width - 1]
    if not sample.is_named and last not in pair and last.cells and all(cell[0] == "{" for cell in last.cells):
        return replace(shape, kind="dicts")
    for column, other in ((target, source), (source, target)):
        if separator := lists.list_separator(sample, column, other, options, report):
            report.settings.setdefault("list_separator", separator)
            shape = replace(shape, kind="lists", list_column=column.at, list_separator=separator)
            if column is target and column.meaning == "followers" and options.target_column is None:
                return replace(shape, source=target.at, targets=(source.at,), says_follows=True)
            return shape
    return replace(shape, bipartite=sample.is_named and ends.are_of_different_kinds(sample, pair, options, report))


def _mixes_floats_and_integers(columns: list[Column]) -> bool:
    """Pandas writes ``2.0`` in a column that once had a gap, and ``2`` in the other. numpy writes ``2.000e+00``."""
    if any(column.kind not in ("integer", "empty") for column in columns):
        return False
    return not all(WHOLE_FLOAT.fullmatch(cell) and "e" not in cell for column in columns for cell in column.cells)


def _report_columns(shape: Shape, sample: Sample, report: Report) -> None:
    names = sample.names
    targets = [names[at] for at in shape.targets]
    report.note(
        f"Edges run from {names[shape.source]!r} to {first_few(list(map(repr, targets)), 8)} "
        "(options: source_column=, target_column=)."
    )
    report.settings.setdefault("source_column", names[shape.source])
    report.settings.setdefault("target_column", targets if shape.kind == "nominations" else targets[0])
    if shape.kind == "dicts":
        return
    report.settings.setdefault("weight", False if shape.weight is None else names[shape.weight])
    if shape.weight is not None:
        report.note(f"{names[shape.weight]!r} holds the weights (option: weight=).")
    used = {shape.source, *shape.targets, shape.weight, shape.direction}
    if unused := [repr(name) for at, name in enumerate(names[:100]) if at not in used]:
        report.note(f"Not used: {first_few(unused, 20)}.")
