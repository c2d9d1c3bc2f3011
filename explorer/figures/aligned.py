"""The plain value that a `SideBySide` holds, and what follows from it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from explorer.errors import plural
from explorer.figures.gephi import network_of
from explorer.figures.map_data import MapData
from explorer.figures.panels import Panel
from explorer.figures.provenance import Wording, source_of_maps
from explorer.graph.copying import Copyable, ReadOnly
from explorer.graph.ids import id_reference
from explorer.graph.results import id_series
from explorer.graph.types import Id
from explorer.io.write_networks import Drawn, Network

if TYPE_CHECKING:
    import pandas as pd


class Change(NamedTuple):
    """Who joined, left and stayed between the map named `before` and the next one."""

    before: str
    after: str
    joined: tuple[Id, ...]
    left: tuple[Id, ...]
    stayed: tuple[Id, ...]

    def by_word(self) -> dict[str, tuple[Id, ...]]:
        return {"joined": self.joined, "left": self.left, "stayed": self.stayed}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class AlignedMaps(Copyable):
    """Accounts are told apart by the text of their ids, so the maps may be of different graphs."""

    pictures: Mapping[str, MapData | None]
    remarks: Mapping[str, str]
    title: str = ""

    @property
    def maps(self) -> list[MapData]:
        """The pictures that are not empty."""
        return [picture for picture in self.pictures.values() if picture is not None]

    @cached_property
    def _first_seen(self) -> dict[str, tuple[MapData, int]]:
        seen: dict[str, tuple[MapData, int]] = {}
        for picture in self.maps:
            for at, account in enumerate(picture.references):
                seen.setdefault(account, (picture, at))
        return seen

    @property
    def references(self) -> list[str]:
        """`ids` as text."""
        return list(self._first_seen)

    @cached_property
    def ids(self) -> tuple[Id, ...]:
        """Everyone who is drawn in any map, in the order of their first appearance."""
        return tuple(picture.ids[at] for picture, at in self._first_seen.values())

    @cached_property
    def names(self) -> tuple[str, ...]:
        """The name of each of `ids`."""
        return tuple(picture.names[at] for picture, at in self._first_seen.values())

    @cached_property
    def membership(self) -> Mapping[str, np.ndarray]:
        """For each map, whether each of `ids` is in it. A runner-up is drawn, but is not in it."""
        members: dict[str, list[str]] = {
            name: [] if picture is None else np.array(picture.references)[picture.is_member].tolist()
            for name, picture in self.pictures.items()
        }
        return ReadOnly({name: np.isin(self.references, own) for name, own in members.items()})

    @cached_property
    def changes(self) -> tuple[Change, ...]:
        """For each two neighbours, ``before`` and ``after``: who ``joined``, ``left`` and ``stayed``."""
        ids = np.array(self.ids, object)
        return tuple(
            Change(before, after, tuple(ids[now & ~then]), tuple(ids[then & ~now]), tuple(ids[then & now]))
            for (before, then), (after, now) in pairwise(self.membership.items())
        )

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame({"id": id_series(self.ids), "name": list(self.names), **self.membership})

    @property
    def panels(self) -> Sequence[Panel]:
        """Each map with the words above it."""
        panels = []
        for (name, picture), change in zip(self.pictures.items(), [None, *self.changes], strict=True):
            words = {} if change is None or picture is None else change.by_word()
            counts = ", ".join(f"{len(accounts):,} {word}" for word, accounts in words.items())
            size = "" if picture is None else plural(int(self.membership[name].sum()), "account")
            changes = {word: list(map(id_reference, accounts)) for word, accounts in words.items()}
            summary = f"{size}: {counts}" if counts else size
            panels.append(Panel(picture, name, summary, self.remarks.get(name, ""), changes))
        return panels

    @property
    def caption(self) -> str:
        """What the places and lines mean, and what the maps leave out."""
        maps, parts = self.maps, ["An account has the same place in each map."]
        parts += [f"{name}: {each.scope}" for name, each in self.pictures.items() if each is not None and each.scope]
        for meaning in dict.fromkeys(each.line_meaning for each in maps):
            own = {name: each for name, each in self.pictures.items() if each and each.line_meaning == meaning}
            drawn = sum(len(each.lines.edges) for each in own.values())
            known = sum(len(each.all_lines.edges) for each in own.values())
            where = "" if len(own) == len(maps) else f" ({', '.join(own)})"
            count = f"all {known:,} are drawn" if drawn == known else f"{drawn:,} of {known:,} are drawn"
            parts.append(f"{meaning}{where}: {count if known else 'there are none'}.")
        if not all(each.is_member.all() for each in maps):
            parts.append("Hollow accounts are runners-up, not in the list.")
        return " ".join(parts)

    @property
    def wording(self) -> Wording:
        """What a figure says, unless it is told otherwise."""
        return Wording(self.title, self.caption, source_of_maps(self.maps))

    def network(self) -> Network:
        """Everyone in their shared places, and each edge of any map with the greatest of its weights."""
        keys = {account: key for key, account in enumerate(self.references)}
        networks = [network_of(picture) for picture in self.maps]
        is_directed = all(each.directed for each in networks if len(each.sources))
        weights: dict[tuple[int, int], float] = {}
        drawn: dict[int, Drawn] = {}
        for picture, network in zip(self.maps, networks, strict=True):
            own = np.array([keys[account] for account in picture.references])
            drawn = dict(zip(own.tolist(), network.drawn, strict=True)) | drawn
            assert network.weights is not None
            for u, v, weight in zip(own[network.sources], own[network.targets], network.weights, strict=True):
                pair = (u, v) if is_directed or u < v else (v, u)
                weights[pair] = max(weight, weights.get(pair, 0.0))
        sources, targets = np.array(list(weights), int).reshape(-1, 2).T
        looks = [drawn[key] for key in keys.values()]
        return Network(self.to_frame(), sources, targets, np.array(list(weights.values())), is_directed, looks)
