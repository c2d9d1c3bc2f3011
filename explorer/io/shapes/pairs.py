"""The evidence that two columns are the ends of a table's edges."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from explorer.io.cells import headings
from explorer.io.cells.column import Column
from explorer.io.cells.sample import Sample
from explorer.io.cells.values import is_rounded
from explorer.io.evidence import Sign

_SHORTEST_ID = 6  # digits; shorter numbers are shared by chance
_FEWEST_ROWS = 12  # in fewer, any two columns of numbers may have the same range
_MOST_RATINGS = 11  # different values, as on a scale from 0 to 10
_SPAN = frozenset(("from", "to"))


@dataclass(frozen=True, eq=False)
class Pair:
    """Two of the `candidates`, which are the columns that could hold ids, in the table's order."""

    sample: Sample
    candidates: list[Column]
    left: Column
    right: Column

    @property
    def columns(self) -> list[Column]:
        return [self.left, self.right]

    @property
    def others(self) -> list[Column]:
        return [column for column in self.candidates if column not in self.columns]

    @property
    def first(self) -> "Pair":
        return self.of(*self.candidates[:2])

    @property
    def is_first(self) -> bool:
        return self.columns == self.candidates[:2]

    @cached_property
    def rows(self) -> list[tuple[str, str]]:
        """Those that fill both."""
        return [(u, v) for u, v in zip(self.left.by_row, self.right.by_row, strict=True) if u and v]

    def of(self, left: Column, right: Column) -> "Pair":
        return Pair(self.sample, self.candidates, left, right)

    @property
    def is_headed_as_ends(self) -> bool:
        return {headings.end_named(column.heading) for column in self.columns} == {"source", "target"}

    @cached_property
    def has_paired_headings(self) -> bool:
        """``user1, user2``, ``citing, cited`` or ``org, related_org``."""
        short, long = sorted((column.meaning for column in self.columns), key=len)
        is_akin = len(short) > 2 and long.endswith(short) and short not in headings.ABOUT_A_NODE | {long}
        return self.left.kind == self.right.kind and (
            is_akin or headings.are_twins(self.left.heading, self.right.heading)
        )

    @property
    def has_one_acted_on(self) -> bool:
        """``user, retweeted_user``, but not a count of retweets."""
        is_one = sum(headings.is_acted_on(column.heading) for column in self.columns) == 1
        return is_one and self.is_alike

    @property
    def is_explained_by_headings(self) -> bool:
        are_people = all(column.meaning in headings.PEOPLE for column in self.columns) and not self.is_unlike
        is_another = self.right.meaning not in headings.NAMES | {self.left.meaning}
        is_paired = self.has_paired_headings and not self.is_of_traits
        is_followed = self.right.meaning in headings.FOLLOWED and self.left.kind == self.right.kind == "text"
        is_acted_on = self.has_one_acted_on or (is_followed and self.is_first)
        return self.is_headed_as_ends or is_paired or is_acted_on or (are_people and is_another)

    @property
    def is_of_traits(self) -> bool:
        return all(headings.is_a_trait(column.heading) for column in self.columns)

    @cached_property
    def share_of_loops(self) -> float:
        """Of the rows that fill both, those in which one cell is the other, or starts a list with it."""
        ours, theirs = self.left.marks, self.right.marks
        both = (ours != 0) & (theirs != 0)
        return float((ours == theirs)[both].mean()) if both.any() else 0

    @cached_property
    def shares_accounts(self) -> bool:
        """Some names or long ids are in both, which does not happen by chance."""
        is_short = [0 < each.digits < _SHORTEST_ID for each in self.columns]
        ours, theirs = self.left, self.right
        shared = (ours.values & theirs.pieces) | (ours.pieces & theirs.values)
        fewer = min(len(ours.values), len(theirs.values))
        return not all(is_short) and len(shared) > fewer / (3 if any(is_short) else 200) and self.share_of_loops < 0.5

    @cached_property
    def shares_a_range(self) -> bool:
        """Numbers of about the same span and variety. Unlike two scores, they are hardly ever equal in a row."""
        if any(column.kind != "integer" for column in self.columns) or self.shares_accounts:
            return False
        lows, middles, highs = np.sort([each.span for each in self.columns], axis=0).T
        fewer, more = sorted(len(column.values) for column in self.columns)
        is_alike = highs[0] - lows[1] >= (highs[1] - lows[0]) / 2 and middles[0] - lows[0] >= (middles[1] - lows[0]) / 8
        return is_alike and fewer > max(2, more / 3) and self.share_of_loops < 0.03

    @property
    def has_range(self) -> bool:
        """It shares a range, and stands where ends do: side by side, or as in ``head, relation, tail``."""
        is_in_place = self.right.at in (2, self.left.at + 1) or self.is_explained_by_headings
        return self.shares_a_range and (self.is_first or (is_in_place and len(self.sample.rows) >= _FEWEST_ROWS))

    @property
    def is_alike(self) -> bool:
        return self.shares_accounts or self.shares_a_range

    @property
    def is_unlike(self) -> bool:
        return self.left.kind != self.right.kind and not self.shares_accounts

    @cached_property
    def says_one_thing_twice(self) -> bool:
        """A copy, or an id with its name."""
        is_one_to_one = len(self.left.values) == len(self.right.values) == len(set(self.rows)) < len(self.rows) - 1
        return self.share_of_loops >= 0.5 or (is_one_to_one and not self.shares_accounts)

    @property
    def has_classes(self) -> bool:
        most = max(len(each.values) for each in self.columns)
        are_outdone = not self.is_first and any(len(each.values) > 2 * most for each in self.others)
        return any(each.has_few_values for each in self.columns) and (are_outdone or not self.is_alike)

    @property
    def has_a_better_partner(self) -> bool:
        """One is a column of classes, and the accounts of the other turn up elsewhere."""
        richer = max(self.columns, key=lambda column: len(column.values))
        return self.has_classes and any(self.of(richer, other).shares_accounts for other in self.others)

    @property
    def has_times(self) -> bool:
        """Ids can look like times too, but then at both ends, or with no other pair after them."""
        if not (self.left.is_time or self.right.is_time) or not self.others or self.is_explained_by_headings:
            return False
        both, following = Column(-1, "", self.left.cells + self.right.cells), self.of(*self.candidates[1:3])
        is_lopsided = following.is_unlike or abs(following.left.digits - following.right.digits) > 3
        has_other_ends = not (following.has_classes or is_lopsided or following.right.is_years)
        return not self.is_first or (has_other_ends and self.left.is_time and not both.is_time)

    @property
    def has_row_numbers(self) -> bool:
        """Row numbers or years, before two columns that are alike."""
        is_a_label = self.left.is_counter or (self.left.is_years and not self.right.is_years)
        leads = self.left is self.candidates[0] and bool(self.others)
        return is_a_label and leads and self.of(*self.candidates[1:3]).is_alike

    @property
    def comes_next(self) -> bool:
        first = self.first
        is_layered = [each.has_few_values for each in self.candidates[:3]] == [True, False, False]
        has_layers = is_layered and not self.sample.is_named and self.has_range
        return self.columns == self.candidates[1:3] and (first.has_times or first.has_row_numbers or has_layers)

    @property
    def is_a_period(self) -> bool:
        """``from, to`` over years or times, in a table that has accounts elsewhere."""
        spans = [each for each in self.columns if each.meaning in _SPAN and (each.is_years or each.is_unix_time)]
        rich = [each for each in self.others if not (each.has_few_values or each.is_counter)]
        if not spans or not any(
            each.kind == "text" or headings.names_nodes(each.heading) or each.at < 2 for each in rich
        ):
            return False
        later = [u > v for u, v in self.rows if u != v]
        return (len(spans) == 1 and not self.is_alike) or min(sum(later), later.count(False)) <= len(later) / 10

    @property
    def has_counts(self) -> bool:
        """``follower, following`` beside a column that has each account once."""
        counts = [each for each in self.candidates if each.kind == "integer" and headings.may_count(each.heading)]
        owners = [each for each in self.candidates if each.is_unique and each.meaning in headings.PEOPLE]
        is_counted = len(counts) > 1 or any(owner.kind == "text" for owner in owners)
        is_listed = any(owner not in counts for owner in owners) and len(self.sample.rows) > 2
        return is_counted and is_listed and any(each in counts for each in self.columns)

    @property
    def has_ratings(self) -> bool:
        """``q1, q2, q3, …`` with a few small numbers each, beside a column that has each of many people once."""
        stems = {headings.stem(column.heading) for column in self.columns} - {None}
        run = [column for column in self.sample.columns() if headings.stem(column.heading) in stems]
        is_a_scale = all(column.kind == "integer" and len(column.values) <= _MOST_RATINGS for column in run)
        has_people = any(each.is_unique and each not in run for each in self.sample.columns())
        return len(run) > 2 and is_a_scale and has_people and len(self.sample.rows) > 2 * _MOST_RATINGS

    @property
    def has_a_measure(self) -> bool:
        """Yes and no, dates, weights or prose: whatever it is, it is no account."""
        decimals = [each for each in self.sample.columns() if each.kind == "decimal" and each.heading]
        if len(decimals) > 2 and set(self.columns) <= set(decimals):
            return not self.is_explained_by_headings
        if self.is_headed_as_ends or self.shares_accounts:
            return False
        return self._is_a_measure(self.left, self.right) or self._is_a_measure(self.right, self.left)

    def _is_a_measure(self, column: Column, other: Column) -> bool:
        if column.kind in ("date", "yes or no", "prose", "decimal") and not any(map(is_rounded, column.cells)):
            return other.kind != column.kind and not column.holds_lists and not column.share_in(other)
        is_a_flag = column.is_flag and len(column.values) == 2 and other.kind != "integer"
        is_a_time = column.is_unix_time and {column.meaning, *headings.words(column.heading)} & {*headings.TIME, "at"}
        is_a_weight = column.meaning in headings.WEIGHT and column.is_numeric and not self.has_paired_headings
        return len(self.sample.rows) > 2 and bool(is_a_flag or is_a_time or is_a_weight)

    @cached_property
    def describes_accounts(self) -> bool:
        """The first has each account once, and the second is about that account, rather than its other end."""
        key, other, sample = self.left, self.right, self.sample
        if len(sample.rows) < 3 or self.is_explained_by_headings:
            return False
        if self.is_of_traits or not key.is_unique:  # first and last names, beside a column that has each person once
            keys = {each.meaning for each in sample.columns() if each.is_unique and each.kind in ("integer", "text")}
            is_labelled = keys >= {"id", "label"} and not self.is_alike  # as Gephi's table of nodes is
            is_listed = any(each.is_unique and each.can_hold_ids for each in sample.columns())
            return (is_labelled or (self.is_of_traits and is_listed)) and not self.has_paired_headings
        is_about_it = bool({other.meaning, *headings.words(other.heading)[-1:]} & headings.ABOUT_A_NODE)
        is_about_it &= other.meaning not in headings.ROLES and not headings.is_acted_on(other.heading)
        if key.pieces & other.pieces and key.cells != other.cells:
            return is_about_it and (key.is_counter or key.meaning in ("id", "node", "vertex"))
        are_unlike = key.kind != other.kind and (len(other.values) > 0.9 * len(other.cells) or sample.width > 2)
        is_keyed = sample.width > 2 and sample[0].meaning == "id" and not other.is_unique
        has_more_text = any(each.kind == "text" for each in self.others)
        is_a_roster = sample.is_whole and sample.is_named and (is_keyed or has_more_text)
        return is_about_it or are_unlike or is_a_roster or key.cells == other.cells

    @property
    def is_in_a_list_of_accounts(self) -> bool:
        return not (self.is_first or self.is_explained_by_headings or self.comes_next) and self.first.describes_accounts

    @property
    def follows_other_ends(self) -> bool:
        """``person1, person2, from, to``, where the last two are places."""
        is_later = self.is_headed_as_ends and self.left not in self.first.columns
        return is_later and self.first.is_explained_by_headings and self.first.shares_accounts


BY_HEADINGS_AND_PLACE: tuple[Sign[Pair], ...] = (
    Sign(12, "are headed as the two ends", lambda pair: pair.is_headed_as_ends),
    Sign(5, "come first", lambda pair: pair.is_first),
    Sign(3, "have no headings to say otherwise", lambda pair: pair.is_first and not pair.sample.is_named),
    Sign(4, "come after times, layers or row numbers", lambda pair: pair.comes_next),
    Sign(4, "have headings that go together", lambda pair: pair.has_paired_headings and not pair.is_headed_as_ends),
    Sign(4, "say who acted on whom", lambda pair: pair.has_one_acted_on),
    Sign(2, "are named after nodes", lambda pair: all(headings.names_nodes(each.heading) for each in pair.columns)),
    Sign(1, "name one end", lambda pair: sum(each.meaning in headings.ROLES for each in pair.columns) == 1),
    Sign(-4, "are named after traits", lambda pair: pair.is_of_traits),
    Sign(-7, "hold times", lambda pair: pair.has_times),
)
BY_VALUES: tuple[Sign[Pair], ...] = (
    Sign(6, "hold the same accounts", lambda pair: pair.shares_accounts),
    Sign(4, "hold the same range of numbers", lambda pair: pair.has_range),
    Sign(-2, "are written differently", lambda pair: pair.is_unlike),
    Sign(-2, "hold a few classes", lambda pair: pair.has_classes),
    Sign(-2, "hold row numbers", lambda pair: pair.has_row_numbers),
    Sign(-3, "come after other ends", lambda pair: pair.follows_other_ends),
    Sign(-5, "stand in a list of accounts", lambda pair: pair.is_in_a_list_of_accounts),
    Sign(-6, "pass over a column with the same accounts", lambda pair: pair.has_a_better_partner),
    Sign(-8, "say one thing twice", lambda pair: pair.says_one_thing_twice),
)
# Each of these outweighs any headings. If no pair is left, the table has no edges.
AGAINST_EDGES: tuple[Sign[Pair], ...] = (
    Sign(-24, "give one row to each account, and describe it", lambda pair: pair.describes_accounts),
    Sign(-24, "count followers or posts", lambda pair: pair.has_counts),
    Sign(-24, "hold ratings on a short scale", lambda pair: pair.has_ratings),
    Sign(-24, "say when something began and ended", lambda pair: pair.is_a_period),
    Sign(-24, "include a column that does not hold accounts", lambda pair: pair.has_a_measure),
)
