"""Which two columns hold the ends of an edge, if any do."""

from itertools import combinations

from explorer.graph.errors import InputError, first_few
from explorer.graph.questions import Choice, Question, choice
from explorer.graph.report import Report
from explorer.io.cells import headings
from explorer.io.cells.headings import column_position
from explorer.io.cells.values import is_rounded
from explorer.io.options import Options
from explorer.io.shapes.lists import split_list
from explorer.io.shapes.sample import Column, Sample
from explorer.io.shapes.shape import NotEdges

Pair = tuple[Column, Column]
_FEWEST_ROWS = 4  # fewer show no pattern
_CLEARLY_ALIKE, _HARDLY_ALIKE = 0.3, 0.1  # Jaccard similarities of two columns' values
_MOST_CANDIDATES = 24
_NAMES = frozenset(("name", "screenname", "username", "handle", "login", "uid", "user", "account"))


def named_ends(sample: Sample, options: Options) -> tuple[Column | None, Column | None]:
    """Those that an option names, or else a heading such as ``source`` or ``followee``."""

    def find(option: str, *roles: frozenset[str]) -> Column | None:
        if (wanted := getattr(options, option)) is not None:
            return sample[column_position(option, wanted, sample.names, sample.place)]
        named = (sample[at] for role in roles for at, word in enumerate(meanings) if word in role)
        return next((column for column in named if column.kind not in ("date", "yes or no")), None)

    meanings = [headings.meaning(heading) for heading in sample.header or ()] if sample.is_named else []
    source = find("source_column", headings.FOLLOWER, headings.SOURCE)
    target = find("target_column", headings.FOLLOWED, headings.TARGET)
    if source is not None and source is target:
        if options.source_column is not None and options.target_column is not None:
            raise InputError(f"{sample.place} needs two different columns of ids; it has: {_listed(sample)}.")
        return (None, target) if options.source_column is None else (source, None)
    return source, target


def choose_ends(sample: Sample, options: Options, report: Report) -> Pair:
    source, target = named_ends(sample, options)
    if source and target:
        return source, target
    known = source or target
    candidates = _candidates(sample, options, known)
    is_told = options.format == "edges" or options.source_column is not None or options.target_column is not None
    if known and (is_told or _has_a_partner(known, candidates)):
        partner = _partner(known, [each for each in candidates if each is not known])
        pair = (known, partner) if known is source else (partner, known)
    else:
        pair = _likeliest_pair(sample, candidates, options, report)
    if not is_told:
        _check_they_are_accounts(sample, pair, options, report)
    return pair[::-1] if pair[1] is source or pair[0] is target else pair


def _listed(sample: Sample) -> str:
    return first_few(sample.names, 20)


def _candidates(sample: Sample, options: Options, known: Column | None) -> list[Column]:
    """The columns that could hold ids or, if there are not two of them, the least unlikely."""
    filled = [column for column in sample.columns() if column.kind != "empty" or column is known]
    if isinstance(options.weight, str | int) and not isinstance(options.weight, bool):
        weight = column_position("weight", options.weight, sample.names, sample.place)
        filled = [column for column in filled if column.at != weight]
    if len(filled) < 2:
        raise InputError(
            f"{sample.place} needs two different columns of ids; it has: {_listed(sample)}. Try separator=."
        )
    if sample.has_row_names and len(filled) > 2 and filled[0] is not known and not _is_an_end(filled[0], filled[1:]):
        filled = filled[1:]
    likely = [column for column in filled if column.can_hold_ids or column is known]
    if not sample.is_named and filled[0].kind == "decimal" == filled[1].kind:
        return filled  # ids such as 0704.0001
    if len(likely) > 2:
        likely = [each for each in likely if not each.is_flag or each.at < 2 or each is known]
    return likely[:_MOST_CANDIDATES] if len(likely) > 1 else filled[:2]


def _is_an_end(row_names: Column, others: list[Column]) -> bool:
    """A table indexed by its sources, rather than by row numbers."""
    return row_names.kind == "text" and sum(each.can_hold_ids and each.kind == "text" for each in others) < 2


def _has_a_partner(known: Column, candidates: list[Column]) -> bool:
    """One heading alone proves little: a table of tweets has a ``source``, and one of accounts a ``following``."""
    others = [each for each in candidates if each is not known]
    is_a_count = known.kind == "integer" and known.meaning in ("following", "follows") and others[0].is_unique
    is_the_only_one = len(others) == 1 and not (others[0].meaning == "id" and others[0].is_unique)
    return not is_a_count and (is_the_only_one or any(_overlap(known, each) for each in others))


def _partner(known: Column, others: list[Column]) -> Column:
    others = [each for each in others if not _is_edge_number(each)] or others
    best = max(others, key=lambda each: _overlap(known, each))
    return best if _overlap(known, best) > 2 * _overlap(known, others[0]) else others[0]


def _is_edge_number(column: Column) -> bool:
    is_numbered = column.is_counter and column.meaning not in headings.PEOPLE
    return column.is_unique and (column.meaning in ("id", "suid", "key", "no", "nr") or is_numbered)


def _are_people(pair: Pair) -> bool:
    """By their headings, as in ``user, friend``."""
    first, second = pair
    is_another = second.meaning in headings.PEOPLE - _NAMES and second.meaning != first.meaning
    return first.meaning in headings.PEOPLE and is_another and first.kind == second.kind


def _overlap(first: Column, second: Column) -> float:
    """How far two columns hold the same accounts. A copy does not count, and a list in a cell is looked into."""
    if first.cells == second.cells or max(len(first.values), len(second.values)) < 2:
        return 0.0
    overlap = first.likeness(second)
    for ours, theirs in ((first, second), (second, first)):
        if theirs.kind == "text" and theirs.heading and overlap < _CLEARLY_ALIKE:
            marked = "".join(theirs.cells[:200])
            for separator in (each for each in ("[]", "|", ";", ",") if each[0] in marked):
                pieces = [piece for cell in theirs.cells[:200] for piece in split_list(cell, separator)]
                overlap = max(overlap, ours.likeness(Column(-1, "", pieces)))
    return overlap


def _choice_of(sample: Sample, pair: Pair, **more: object) -> Choice:
    source, target = map(sample.name, pair)
    return choice(f"Link {source!r} to {target!r}", source_column=source, target_column=target, **more)


def _likeliest_pair(sample: Sample, candidates: list[Column], options: Options, report: Report) -> Pair:
    """The first two, unless headings or values speak for another pair."""
    first = (candidates[0], candidates[1])
    if len(candidates) == 2 or (_are_people(first) and not first[0].is_unique):
        return first
    pairs = list(combinations(candidates, 2))
    for pair in pairs:
        are_named = pair[0].heading and headings.are_twins(pair[0].heading, pair[1].heading)
        is_a_trait = (headings.stem(pair[0].heading) or "") in headings.ABOUT_A_NODE - {"name", "email"}
        is_better = (
            not is_a_trait and _overlap(*first) < _HARDLY_ALIKE and len(pair[0].values) >= len(first[0].values) / 2
        )
        if are_named and (pair == first or is_better or _is_edge_number(first[0])):
            return pair
    leading = first[0]
    is_a_time = leading.meaning in headings.TIME or (
        (leading.is_unix_time or leading.is_clock) and not first[1].is_unix_time and _overlap(*first) < _HARDLY_ALIKE
    )
    if sample.is_named and (is_a_time or (_is_edge_number(leading) and not _leads_a_pair(leading, candidates))):
        return _likeliest_pair(sample, candidates[1:], options, report)
    next_two = (candidates[1], candidates[2])
    if not sample.is_named:
        if is_a_time or leading.is_counter:
            return _past_the_first(sample, first, next_two, is_a_time, options, report)
        if candidates[0].at > sample.has_row_names and candidates[1].kind == candidates[0].kind:
            return first
    return _by_overlap(sample, first, pairs, options, report)


def _leads_a_pair(leading: Column, candidates: list[Column]) -> bool:
    """``id, manager_id, age``: the ids are accounts, as no two later columns are the ends."""
    later = max((_overlap(*pair) for pair in combinations(candidates[1:], 2)), default=0)
    return later < _HARDLY_ALIKE and leading.kind == candidates[1].kind and candidates[1].share_in(leading) == 1


def _past_the_first(
    sample: Sample, first: Pair, next_two: Pair, is_a_time: bool, options: Options, report: Report
) -> Pair:
    """The first column holds times or row numbers, or else ids that happen to look so."""
    are_ends = next_two[0].kind == next_two[1].kind and _overlap(*next_two) >= max(_CLEARLY_ALIKE, _overlap(*first))
    is_clear = (is_a_time and (are_ends or (first[0].is_unix_time and first[0].rises))) or (
        are_ends and next_two[0].kind == "text"
    )
    looks = f"{sample.describe(first[0])} of {sample.place} looks like {'times' if is_a_time else 'row numbers'}"
    choices = (_choice_of(sample, next_two), _choice_of(sample, first))
    if is_clear:
        report.warn(f"{looks}, so the next two were read as the edges.", *choices)
        return next_two
    is_as_varied = len(next_two[1].values) > len(next_two[0].values) / 2 and not next_two[1].is_unix_time
    could_be_ends = are_ends or (len(sample.rows) > 20 and is_as_varied)
    if could_be_ends and len(sample.rows) > _FEWEST_ROWS and options.format != "edges":
        raise Question(f"{looks}, not ids.", *choices)
    return first


def _by_overlap(sample: Sample, first: Pair, pairs: list[Pair], options: Options, report: Report) -> Pair:
    """The two ends of an edge list hold the same accounts."""
    if options.bipartite or options.format == "edges" or _overlap(*first) >= _HARDLY_ALIKE or len(first[0].values) < 2:
        return first
    # Two columns of classes or ratings are alike too, but have far fewer values than the ends do.
    enough = max(3, min(len(each.values) for each in first) / (4 if sample.is_named else 2))
    rich = [pair for pair in pairs if min(len(each.values) for each in pair) >= enough and pair[0].kind == pair[1].kind]
    acted_on = [pair for pair in pairs if headings.is_acted_on(pair[1].heading) and _overlap(*pair) > 0]
    alike = acted_on or [
        pair for pair in rich if _overlap(*pair) >= (0.05 if pair[0].kind == "text" else _CLEARLY_ALIKE)
    ]
    alike.sort(key=lambda pair: -_overlap(*pair))
    if not alike or (_overlap(*first) > 0 and first[0].kind == "text") or len(sample.rows) < _FEWEST_ROWS:
        return first
    choices = [_choice_of(sample, pair) for pair in dict.fromkeys([*alike[:4], first])]
    if len(alike) == 1 and (alike[0][0].kind == "text" or acted_on):
        names = " and ".join(repr(sample.name(each)) for each in alike[0])
        report.warn(f"In {sample.place}, {names} were taken for the edges, as they hold the same accounts.", *choices)
        return alike[0]
    if first[0].is_unique and len(alike) == 1 and sample.is_named:
        return first  # two counts that are alike, in a list of accounts
    raise Question(f"{sample.place} has several columns that could be the ends of its edges.", *choices)


def _check_they_are_accounts(sample: Sample, pair: Pair, options: Options, report: Report) -> None:
    first, second = pair
    n_rows, overlap = len(sample.rows), _overlap(first, second)
    if (
        first.heading
        and (headings.are_twins(first.heading, second.heading) or _are_people(pair))
        and first.can_hold_ids
    ):
        return
    for column, other in (pair, pair[::-1]):
        if _is_a_measure(column, other, n_rows) and not (options.bipartite and column.kind == "date"):
            raise no_edges(sample, f"{sample.describe(column)} does not hold accounts")
    if options.bipartite or n_rows < 3:
        return
    if first.is_unique and _describes(second, first, sample):
        raise no_edges(sample, f"each row has its own {sample.describe(first)}, with its {sample.describe(second)}")
    if sample.is_named and not overlap and _has_rivals(sample, pair) and n_rows >= _FEWEST_ROWS:
        report.warn(
            f"In {sample.place}, {sample.name(first)!r} and {sample.name(second)!r} were taken for the edges only "
            "because they come first. Name others with source_column= and target_column=."
        )


def _is_a_measure(column: Column, other: Column, n_rows: int) -> bool:
    """Yes and no, times, counts, or prose: whatever it is, it is no account."""
    if column.kind in ("date", "yes or no", "prose", "decimal") and not any(map(is_rounded, column.cells)):
        return other.kind != column.kind and not _overlap(column, other) and not _holds_mentions(column)
    if n_rows < 3:
        return False
    if column.is_flag and len(column.values) == 2:
        return other.kind != "integer" or n_rows >= 10
    if column.is_unix_time and not other.is_unix_time and not _overlap(column, other):
        return bool({column.meaning, *headings.words(column.heading)} & (headings.TIME | {"created", "at"}))
    return bool(column.heading) and column.meaning in headings.WEIGHT and column.is_numeric


def _holds_mentions(column: Column) -> bool:
    """A long list of handles has as many spaces as a sentence."""
    return all(word[0] in "@#" for cell in column.cells[:50] for word in cell.split())


def _describes(second: Column, first: Column, sample: Sample) -> bool:
    """Whether a column is about the accounts of one that has each of them once, rather than their other end."""
    is_a_role = second.meaning in headings.ROLES or headings.is_acted_on(second.heading)
    is_about_it = bool({second.meaning, *headings.words(second.heading)[-1:]} & headings.ABOUT_A_NODE) and not is_a_role
    if _overlap(first, second):
        return is_about_it and (first.is_counter or first.meaning in ("id", "node", "vertex"))
    are_unlike = first.kind != second.kind and (len(second.values) > 0.9 * len(second.cells) or sample.width > 2)
    is_keyed = sample.width > 2 and sample[0].meaning == "id" and len(second.values) < len(second.cells)
    is_a_roster = sample.is_whole and sample.is_named and (is_keyed or _has_rivals(sample, (first, second)))
    return is_about_it or are_unlike or is_a_roster or first.cells == second.cells


def _has_rivals(sample: Sample, pair: Pair) -> bool:
    return any(each.kind == "text" and each.can_hold_ids and each not in pair for each in sample.columns())


def no_edges(sample: Sample, reason: str) -> NotEdges:
    """Offers only what makes sense of such a table: linking its accounts to something that they share."""
    columns = [column for column in sample.columns() if column.can_hold_ids and not column.is_flag]
    keys = [column for column in columns if column.is_unique and len(column.cells) == len(sample.rows)]
    shared = [each for each in columns if each.kind == "text" and 1 < len(each.values) < len(each.cells)]
    shared.sort(key=lambda column: column.meaning not in headings.THINGS)
    keys.sort(key=lambda column: not {"id", "url", "handle", "username"} & set(headings.words(column.heading)))
    choices = [_choice_of(sample, (key, each), bipartite=True) for key in keys[:1] for each in shared[:3]]
    return NotEdges(
        f"{sample.place} looks like a list of accounts or people, not of edges: {reason}. Give it as nodes= beside a "
        "file of edges. If two of its columns are edges after all, name them with source_column= and target_column=.",
        *choices,
    )


def are_of_different_kinds(sample: Sample, pair: Pair, options: Options, report: Report) -> bool:
    """``userID, artistID``: user 2 is not artist 2. Where no id is in both columns, it makes no difference."""
    kinds = [column.meaning.removesuffix("s") for column in pair]
    could_collide = pair[0].kind == pair[1].kind == "integer" or bool(pair[0].values & pair[1].values)
    if options.bipartite is not None or kinds[0] == kinds[1] or not could_collide:
        return False
    names = " and ".join(repr(sample.name(column)) for column in pair)
    choices = (choice("They are different kinds", bipartite=True), choice("They are one kind", bipartite=False))
    is_thing = [kind in headings.THINGS for kind in kinds]
    is_a_kind = [kind in headings.THINGS | headings.PEOPLE | {"node", "id", "vertex"} for kind in kinds]
    if any(is_thing) and all(is_a_kind) and "id" not in kinds:
        report.warn(f"In {sample.place}, {names} were read as different kinds of node.", *choices)
        return True
    are_related = headings.are_twins(*(each.heading for each in pair)) or kinds[0] in kinds[1] or kinds[1] in kinds[0]
    are_ids = all("".join(headings.words(column.heading)).endswith("id") for column in pair)
    is_a_role = any(column.meaning in headings.ROLES or headings.is_acted_on(column.heading) for column in pair)
    if are_ids and not are_related and not is_a_role and not set(kinds) <= headings.PEOPLE:
        raise Question(f"In {sample.place}, {names} may number different kinds of thing.", *choices)
    return False
