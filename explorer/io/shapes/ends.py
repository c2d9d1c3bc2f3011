"""Which two columns hold the ends of an edge, if any do. `pairs` has the evidence that is weighed here."""

from itertools import combinations

from explorer.errors import InputError, first_few, shorten
from explorer.graph.questions import Choice, Question, choice
from explorer.graph.report import Report
from explorer.io.cells import headings
from explorer.io.cells.column import Column
from explorer.io.cells.sample import Sample
from explorer.io.evidence import Weighed, contenders, weigh
from explorer.io.options import Options
from explorer.io.shapes.pairs import AGAINST_EDGES, BY_HEADINGS_AND_PLACE, BY_VALUES, Pair
from explorer.io.shapes.shape import NotEdges

_MOST_CANDIDATES, _MOST_CHOICES = 16, 5
_WORTH_OFFERING = 4  # points


def given_ends(sample: Sample, options: Options) -> tuple[Column | None, Column | None]:
    source, target = (
        None if getattr(options, option) is None else sample.find(option, getattr(options, option))
        for option in ("source_column", "target_column")
    )
    if source is not None and source is target:
        raise _too_few_columns(sample)
    return source, target


def choose_ends(sample: Sample, options: Options, report: Report) -> tuple[Column, Column]:
    """The source and the target. A clear winner is read, and a close call is asked about."""
    source, target = given_ends(sample, options)
    if source and target:
        return source, target
    known = source or target
    candidates = _candidates(sample, options, known)
    pairs = [Pair(sample, candidates, *two) for two in combinations(candidates, 2) if known is None or known in two]
    is_told = bool(known or options.format == "edges" or options.bipartite)
    # Values say nothing of two kinds of node, and must not make the batches of one stream differ.
    evidence = BY_HEADINGS_AND_PLACE + (() if is_told and not known else BY_VALUES) + (() if is_told else AGAINST_EDGES)
    ranked = _distinct(weigh(pairs, evidence))
    if known:
        partner = next(each for each in (ranked[0].reading if ranked else pairs[0]).columns if each is not known)
        return (known, partner) if source else (partner, known)
    refused = [each for each in ranked if set(each.signs) & set(AGAINST_EDGES)]
    if refused and ranked[0].points <= 0:
        raise _no_edges(refused[0])
    best, ranked = ranked[0], [each for each in ranked if each not in refused]
    if not is_told and len(contenders(ranked)) > 1:
        problem = f"{sample.place} has several columns that could be the ends of its edges."
        raise Question(problem, *(_choice_of(each.reading) for each in ranked[:_MOST_CHOICES]))
    if _is_a_guess(best, pairs):
        names = " and ".join(repr(sample.name(each)) for each in _in_order(best.reading))
        problem = f"In {sample.place}, {names} were taken for the edges, as they {best.reasons}."
        usual = [each for each in pairs if each.is_headed_as_ends] or pairs[:3]
        offered = dict.fromkeys(
            [best.reading, *usual, *(each.reading for each in ranked if each.points >= _WORTH_OFFERING)]
        )
        report.warn(problem, *map(_choice_of, list(offered)[:_MOST_CHOICES]))
    return _in_order(best.reading)


def _too_few_columns(sample: Sample) -> InputError:
    listed = first_few(sample.names, 20)
    return InputError(f"{sample.place} needs two different columns of ids; it has: {listed}. Try separator=.")


def _candidates(sample: Sample, options: Options, known: Column | None) -> list[Column]:
    """The columns that could hold ids or, if there are not two of them, the first that are filled."""
    weight = None if isinstance(options.weight, bool | None) else sample.find("weight", options.weight)
    filled = [each for each in sample.columns() if each is known or (each.kind != "empty" and each is not weight)]
    if known and known not in filled:
        filled.append(known)
    if len(filled) < 2:
        raise _too_few_columns(sample)
    if not sample.is_named and filled[0].kind == "decimal" == filled[1].kind:
        return filled[:_MOST_CANDIDATES]  # ids such as 0704.0001
    likely = [each for each in filled if each is known or _could_be_an_end(each)]
    if len(likely) > 2 and likely[0] is not known and _only_labels_rows(sample, likely):
        likely = likely[1:]
    is_telling = [each is known or headings.names_nodes(each.heading) for each in likely]
    likely = [each for at, each in enumerate(likely) if at < _MOST_CANDIDATES or is_telling[at]]
    return likely if len(likely) > 1 else [each for each in filled if each is known or each in filled[:2]]


def _could_be_an_end(column: Column) -> bool:
    if column.meaning in headings.ROLES:
        return column.kind not in ("date", "yes or no")
    is_a_mark = column.at > 1 and (column.is_flag or column.is_counter) and not headings.names_nodes(column.heading)
    return (column.can_hold_ids and not is_a_mark) or (column.kind == "prose" and column.holds_lists)


def _only_labels_rows(sample: Sample, likely: list[Column]) -> bool:
    """R's and pandas' row names, or the edges' own ids. In ``id, manager_id, age`` the ids are accounts."""
    first, later = likely[0], [Pair(sample, likely, *two) for two in combinations(likely[1:4], 2)]
    if sample.has_row_names and first.at == 0:
        return first.kind != "text" or sum(each.kind == "text" for each in likely) > 2
    is_an_id = first.meaning in ("id", "suid", "key", "no", "nr")
    is_numbered = first.is_counter and sample.is_named and first.meaning not in headings.PEOPLE | headings.ROLES
    is_akin = first.kind == likely[1].kind and (
        likely[1].share_in(first) > 0.8 or likely[1].meaning in headings.FOLLOWED
    )
    has_later_ends = any(pair.is_alike or pair.is_explained_by_headings for pair in later)
    return first.is_unique and ((is_an_id and not is_akin) or ((is_an_id or is_numbered) and has_later_ends))


def _distinct(ranked: list[Weighed[Pair]]) -> list[Weighed[Pair]]:
    """Ends by id and the same ends by name are one reading, for which the columns that come first stand."""

    def is_same(one: Pair, other: Pair) -> bool:
        twins = [one.of(*two) for two in zip(_in_order(one), _in_order(other), strict=True)]
        return all(
            each.left is each.right or each.left.meaning == each.right.meaning != "" or each.says_one_thing_twice
            for each in twins
        )

    if not ranked:
        return []
    same = [each.reading for each in ranked if is_same(ranked[0].reading, each.reading)]
    first = min(same, key=lambda pair: (pair.is_unlike, pair.left.at, pair.right.at))
    return [ranked[0]._replace(reading=first), *(each for each in ranked if each.reading not in same)]


def _is_a_guess(best: Weighed[Pair], pairs: list[Pair]) -> bool:
    """Whether it overrules headings, is not where edges usually are, or has only its place to speak for it."""
    pair = best.reading
    if pair.is_headed_as_ends or any(each.is_headed_as_ends for each in pairs):
        return not pair.is_headed_as_ends
    if pair.has_paired_headings or (pair.is_first and pair.is_explained_by_headings):
        return False
    return not pair.is_first or (best.reasons == "come first" and any(each.kind == "text" for each in pair.others))


def _in_order(pair: Pair) -> tuple[Column, Column]:
    left, right = (headings.end_named(each.heading) for each in pair.columns)
    is_acted_on = headings.is_acted_on(pair.left.heading) and not headings.is_acted_on(pair.right.heading)
    is_reversed = left == "target" or right == "source" or (is_acted_on and not right and not left)
    return (pair.right, pair.left) if is_reversed and (left != right or not left) else (pair.left, pair.right)


def _choice_of(pair: Pair, **more: object) -> Choice:
    ends = _in_order(pair)
    edges = first_few([f"{shorten(u, 20)} → {shorten(v, 20)}" for u, v in dict.fromkeys(pair.of(*ends).rows)][:3], 2)
    source, target = map(pair.sample.name, ends)
    return choice(f"Link {source!r} to {target!r} ({edges})", source_column=source, target_column=target, **more)


def _no_edges(refused: Weighed[Pair]) -> NotEdges:
    """Offers only what makes sense of such a table: linking its accounts to something that they share."""
    pair, sample = refused.reading, refused.reading.sample
    columns = [column for column in sample.columns() if column.can_hold_ids and not column.is_flag]
    keys = [column for column in columns if column.is_unique and len(column.cells) == len(sample.rows)]
    shared = [each for each in columns if each.kind == "text" and 1 < len(each.values) < len(each.cells)]
    shared.sort(key=lambda column: column.meaning not in headings.THINGS)
    keys.sort(key=lambda column: not {"id", "url", "handle", "username"} & set(headings.words(column.heading)))
    return NotEdges(
        f"{sample.place} looks like a list of accounts or people, not of edges: {sample.describe(pair.left)} and "
        f"{sample.describe(pair.right)} {refused.objection}. Give it as nodes= beside a file of edges. If two of its "
        "columns are edges after all, name them with source_column= and target_column=.",
        *(_choice_of(pair.of(key, each), bipartite=True) for key in keys[:1] for each in shared[:3]),
    )


def are_of_different_kinds(sample: Sample, ends: list[Column], options: Options, report: Report) -> bool:
    """``userID, artistID``: user 2 is not artist 2. Where no id is in both columns, it makes no difference."""
    pair, kinds = Pair(sample, ends, *ends), [column.meaning.removesuffix("s") for column in ends]
    are_numbers = pair.left.kind == pair.right.kind == "integer"
    do_collide = bool(pair.left.values & pair.right.values)
    if options.bipartite is not None or kinds[0] == kinds[1] or not (are_numbers or do_collide):
        return False
    names = " and ".join(repr(sample.name(column)) for column in ends)
    choices = (choice("They are different kinds", bipartite=True), choice("They are one kind", bipartite=False))
    is_a_kind = [kind in headings.THINGS | headings.PEOPLE | {"node", "vertex"} for kind in kinds]
    if set(kinds) & headings.THINGS and all(is_a_kind):
        report.warn(f"In {sample.place}, {names} were read as different kinds of node.", *choices)
        return True
    are_ids = all("".join(headings.words(column.heading)).endswith("id") for column in ends)
    are_related = pair.has_paired_headings or kinds[0] in kinds[1] or kinds[1] in kinds[0]
    is_a_role = any(headings.is_a_role(column.heading) for column in ends) or set(kinds) <= {"id", *headings.PEOPLE}
    if are_ids and are_numbers and (do_collide or not sample.is_whole) and not are_related and not is_a_role:
        raise Question(f"In {sample.place}, {names} may number different kinds of thing.", *choices)
    return False
