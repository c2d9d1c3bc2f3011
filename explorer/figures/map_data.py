"""The plain value that a `CommunityMap` holds, and what follows from it. The code that draws needs only this."""

from collections.abc import Callable
from dataclasses import dataclass, field, is_dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from explorer.errors import InputError, listed
from explorer.figures import palette
from explorer.figures.colouring import UNKNOWN, Colouring, Key, colour_by
from explorer.figures.overrides import Overrides
from explorer.figures.thinning import in_proportion
from explorer.graph.graph import Graph
from explorer.graph.ids import id_reference
from explorer.graph.nodes import Nodes
from explorer.graph.reasons import Reason
from explorer.graph.results import Result
from explorer.graph.types import Id, NodeRef

MOST_LINKS = 20_000  # up to this many, every one is drawn
_LINKS_WHEN_THINNED = 6000
_MOST_ARROWS = 4000  # beyond this they hide the nodes, and slow the screen
_SIZEABLE_SHARE, _SIZEABLE_COUNT = 0.03, 4  # from which a group is named on the map itself
_MOST_LINES = 12_000  # of similarity. More only make a grey veil


class Lines(NamedTuple):
    """Edges as pairs of positions in a map's `ids`. `ways` is 0 for no arrow, 1 for one at the end and 2 for both."""

    edges: np.ndarray
    weights: np.ndarray
    ways: np.ndarray

    def only(self, kept: np.ndarray) -> "Lines":
        return Lines(*(each[kept] for each in self))


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class MapData(Result):
    """``groups[i]`` is the group of ``ids[i]``, numbered from the largest. `edges` holds positions in `ids`.

    `styles` gives each group's place in the palette, and `sizes` each node's size from 0 to 1.
    """

    edges: np.ndarray
    weights: np.ndarray
    group_names: tuple[str, ...]
    styles: tuple[int, ...]
    sizes: np.ndarray
    graph: Graph | None = None
    edge_threshold: float = 0.0
    edges_a_node: int = 4
    edge_meaning: str = "Lines join similar accounts"  # of `edges`; empty if they are simply the graph's links
    shows_links: bool = False
    title: str = ""
    scope: str = ""  # who is left out
    group_sizes: tuple[int, ...] = ()  # for the legend, where a node stands for many
    partition: np.ndarray | None = None  # there, the group of every row of `nodes`
    are_clusters: bool = True  # whether groups stand together, rather than being kinds such as "Answered yes"
    seed_name: str = "Seed"
    size_meaning: str = ""
    size_name: str = ""  # for the size key, with `size_values`
    size_values: np.ndarray | None = None  # what each of `sizes` stands for
    data_name: str = ""  # if not that of `graph`
    diameter_range: tuple[float, float] = (13, 27)
    colored_by: str | None = None
    together: tuple[tuple[Nodes, np.ndarray], ...] = ()  # who is in each of the maps that stand side by side
    own_names: tuple[str, ...] = ()  # the groups' names before any edit
    own_colours: tuple[str, ...] = ()  # if not those of `styles`
    overrides: Overrides = field(default_factory=Overrides)
    evidence: tuple[str, ...] = ()  # the columns that helped to choose the accounts
    reasons: Callable[[Id], tuple[Reason, ...]] | None = None  # what those said of an account

    @property
    def groups(self) -> np.ndarray:
        """The group of each of `ids`, numbered from the largest."""
        return self.columns["group"]

    @property
    def positions(self) -> np.ndarray:
        """The x and y of each of `ids`."""
        return np.column_stack([self.columns["x"], self.columns["y"]])

    @property
    def is_seed(self) -> np.ndarray:
        """Whether each of `ids` is a seed."""
        return self.columns.get("seed", np.zeros(len(self), bool))

    @property
    def is_member(self) -> np.ndarray:
        """Whether each of `ids` is in the list, by the column "member". The others are runners-up, and drawn hollow."""
        return np.asarray(self.columns.get("member", np.ones(len(self))), bool)

    @property
    def counts(self) -> tuple[int, ...]:
        """How many are in each group."""
        return self.group_sizes or tuple(np.bincount(self.groups, minlength=len(self.group_names)).tolist())

    @property
    def node_names(self) -> tuple[str, ...]:
        """What is written beside each node, which is a group's name where the node stands for a group."""
        return tuple(self.columns["group_name"]) if self.group_sizes else self.names

    @cached_property
    def references(self) -> list[str]:
        """The ids as `Overrides` has them."""
        return [id_reference(node) for node in self.ids]

    @property
    def override_keys(self) -> list[str]:
        """What a group's name and colour hold on to. A kind stays itself while its members come and go."""
        names = self.own_names or self.group_names
        return self.references if self.are_clusters else [names[group] for group in self.groups.tolist()]

    @property
    def is_pinned(self) -> np.ndarray:
        """Whether each of `ids` always has its name shown."""
        return np.array([account in self.overrides.pinned for account in self.references], bool)

    @property
    def diameters(self) -> np.ndarray:
        """In the units of `positions`."""
        least, most = self.diameter_range
        return least + (most - least) * self.sizes + 4 * self.is_seed

    @cached_property
    def group_keys(self) -> tuple[Key, ...]:
        """Each group's entry in the legend."""
        colours = list(self.own_colours or map(palette.colour, self.styles))
        for group, override in self.overrides.by_group(self.override_keys, self.groups).items():
            colours[group] = override.colour or colours[group]
        shapes = map(palette.shape, self.styles)
        return tuple(Key(*each) for each in zip(self.group_names, self.counts, colours, shapes, strict=True))

    @cached_property
    def colouring(self) -> Colouring:
        """The legend of the colours, and each node's entry in it."""
        if self.colored_by is None:
            return Colouring(self.group_keys, self.groups)
        keys, codes = self._members_coloured
        if self.partition is None:
            return Colouring(keys, codes)
        is_known = np.array([key.name != UNKNOWN for key in keys])
        return Colouring(keys, np.where(is_known, self.mix, np.minimum(self.mix, 0.5)).argmax(axis=1))

    @cached_property
    def _members_coloured(self) -> Colouring:
        assert self.colored_by is not None
        rows = self.rows if self.partition is None else np.flatnonzero(self.partition < len(self))
        return colour_by(
            self.nodes, self.colored_by, rows, self.overrides.colours.get(self.colored_by, {}), self.together
        )

    @cached_property
    def mix(self) -> np.ndarray:
        """For each group, how many of its members have each value of `colored_by`."""
        if self.colored_by is None:
            return np.zeros((len(self.group_names), 0), int)
        keys, codes = self._members_coloured
        counts = np.zeros((len(self.group_names), len(keys)), int)
        np.add.at(
            counts, (self.groups if self.partition is None else self.partition[self.partition < len(self)], codes), 1
        )
        return counts

    @property
    def colors(self) -> list[str]:
        """The colour of each of `ids`."""
        return [self.colouring.keys[code].colour for code in self.colouring.codes.tolist()]

    @property
    def named_on_the_map(self) -> list[int]:
        """The groups that are large enough to have their name written among their members."""
        least = max(_SIZEABLE_COUNT, _SIZEABLE_SHARE * len(self))
        sizes = np.bincount(self.groups)
        is_worth_it = self.are_clusters and not self.group_sizes and np.count_nonzero(sizes) > 1
        return np.flatnonzero(sizes >= least).tolist() if is_worth_it else []

    @cached_property
    def graph_rows(self) -> np.ndarray:
        """The rows in `graph`, which differ from `rows` in a map of an index."""
        assert self.graph is not None
        return self.rows if self.nodes.keys is self.graph.nodes.keys else self.graph.nodes.rows(self.ids)

    @cached_property
    def links(self) -> Lines:
        """The graph's own edges among these accounts. Two that follow each other have one line."""
        assert self.graph is not None
        order = np.argsort(self.graph_rows)
        inside = self.graph.following.among(self.graph_rows[order])
        sources, targets = order[inside.sources()], order[inside.indices]
        pairs = np.minimum(sources, targets) * len(self) + np.maximum(sources, targets)
        _, first, pair, times = np.unique(pairs, return_index=True, return_inverse=True, return_counts=True)
        weights = np.ones(len(first)) if inside.weights is None else np.bincount(pair, inside.weights) / times
        return Lines(np.column_stack([sources[first], targets[first]]), weights, times * self.graph.directed)

    @property
    def all_lines(self) -> Lines:
        """What the lines stand for, drawn or not."""
        return self.links if self.shows_links else Lines(self.edges, self.weights, np.zeros(len(self.edges), int))

    @cached_property
    def lines(self) -> Lines:
        """Those that are drawn."""
        lines = self.all_lines
        if not self.shows_links:
            groups = self.groups if self.partition is None else np.zeros(len(self), int)
            kept = in_proportion(lines.edges, lines.weights, groups, min(self.edges_a_node * len(self), _MOST_LINES))
            return lines.only(kept & (lines.weights >= self.edge_threshold))
        if len(lines.edges) > MOST_LINKS:
            lines = lines.only(in_proportion(lines.edges, np.ones(len(lines.edges)), self.groups, _LINKS_WHEN_THINNED))
        return lines if len(lines.edges) <= _MOST_ARROWS else lines._replace(ways=np.zeros_like(lines.ways))

    @property
    def line_meaning(self) -> str:
        """What the lines stand for."""
        if self.shows_links:
            return "Lines are real links" + (", with arrows to the one followed" if self.lines.ways.any() else "")
        return self.edge_meaning

    @property
    def caption(self) -> str:
        """What the lines and sizes mean, and what the picture leaves out."""
        drawn, known, meaning = len(self.lines.edges), len(self.all_lines.edges), self.line_meaning
        count = f"all {known:,} are drawn" if drawn == known else f"{drawn:,} of {known:,} are drawn"
        hollow = "" if self.is_member.all() else "Hollow accounts are runners-up, not in the list."
        parts = [self.scope, hollow, f"{meaning}: {count if known else 'there are none'}.", self.size_meaning]
        if self.evidence:
            parts.append(f"The accounts were chosen by their links and by {listed(self.evidence)}.")
        if self.colored_by is not None and self.partition is not None:
            parts.append(f"A group has the colour of its most common {self.colored_by}.")
        return " ".join(filter(None, parts))

    def check_group(self, group: object) -> int:
        """The number of one of its groups."""
        if group not in range(len(self.group_names)):
            raise InputError(f"The map has no group {group!r}; they are numbered 0 to {len(self.group_names) - 1}.")
        return int(group)  # type: ignore[call-overload]

    def place_of(self, account: NodeRef) -> int:
        """Where an account stands in `ids`."""
        row = self.nodes.row(account)
        if row not in self.rows:
            raise InputError(f"{self.nodes.describe(row)} is not on this map.")
        return int(np.argmax(self.rows == row))


def unwrapped(thing: Any) -> Any:  # noqa: ANN401 - anything that can be saved
    """The plain value of a map, or of maps side by side. Anything else is given back as it is."""
    data = getattr(thing, "data", None)
    return data if is_dataclass(thing) and is_dataclass(data) else thing
