"""The controls of a map's style and of its table: colour, size, lines, a filter and more columns."""

from collections.abc import Callable, Iterable
from typing import Any

import ipywidgets as w
import numpy as np
import pandas as pd
import pyarrow.compute as pc

from explorer.figures.colouring import UNKNOWN, colourable, is_numeric
from explorer.figures.community_map import CommunityMap
from explorer.graph.conditions import conditions
from explorer.graph.nodes import as_list, unused_name
from explorer.graph.types import Where
from explorer.network.centrality import unweighted_centrality
from explorer_widgets.parts import controls as c
from explorer_widgets.parts import text
from explorer_widgets.parts.filters import Filters
from explorer_widgets.session import Session

USUAL_SIZE = "strength"
_CENTRALITIES = ("degree", "closeness", "betweenness", "eigenvector")
_MOST_TICKS, _MOST_EXAMPLES, _LOOKED_AT = 30, 40, 20_000


class StyleControls:
    """`changed` is told of every change. With `is_of_seeds`, sizes and lines can also show nearness to them."""

    def __init__(self, session: Session, changed: Callable[[], None], *, is_of_seeds: bool = False) -> None:
        self._session, self._changed = session, changed
        table = session.nodes.attributes
        self._attributes: list[str] = [] if table is None else table.column_names
        self._where: dict[str, Any] = {}
        self._columns: list[str] = []
        self._own_sizes = {USUAL_SIZE: "The usual", "followers": session.audience_word.capitalize()}
        if is_of_seeds:
            self._own_sizes["score"] = "Nearness to the seeds"
        if session.graph is not None:
            self._own_sizes |= {name: f"{name.capitalize()} on this map" for name in _CENTRALITIES}
        self._sizing_attributes = {
            f"attribute {name}" if name in self._own_sizes else name: name
            for name in self._attributes
            if is_numeric(session.nodes.attribute(name))
        }
        sizes = {title: name for name, title in self._own_sizes.items()}
        sizes |= {unused_name(name, sizes): value for value, name in self._sizing_attributes.items()}
        colours = {unused_name("Group", self._attributes): "", **{name: name for name in colourable(session.nodes)}}
        self.controls: dict[str, Any] = {
            "color_by": c.dropdown("Colour", colours),
            "node_size": c.dropdown("Node size", sizes),
        }
        c.show(self.controls["color_by"], len(colours) > 1)
        if is_of_seeds:
            kinds = {"Similarity": "similarity", **({} if session.graph is None else {"Real links": "links"})}
            self.controls["edges"] = c.styled(c.dropdown("Lines", kinds), "ce-lines")
            c.show(self.controls["edges"], len(kinds) > 1)
        for control in self.controls.values():
            control.observe(lambda _: changed(), "value")
        self._arrange()

    def _arrange(self) -> None:
        self.filters = Filters("Show only", lambda where: setattr(self, "where", where))
        examples = {name: self._examples_of(name) for name in self._attributes[:100]}
        self.filters.show(list(examples), examples, {})
        self._ticks = {name: w.ToggleButton(description=name, tooltip=name) for name in self._attributes[:_MOST_TICKS]}
        for name, tick in self._ticks.items():
            tick.observe(lambda change, name=name: self._ticked(name, change.new), "value")
        ticks = c.styled(c.row(w.HTML(text.span("Table columns")), *self._ticks.values()), "ce-ticks")
        c.show(ticks, bool(self._ticks))
        self._for_accounts = c.row(self.controls["node_size"], self.filters)
        self.panel = c.panel(self._for_accounts, ticks)

    def _examples_of(self, name: str) -> list[str]:
        column = self._session.nodes.attribute(name).slice(0, _LOOKED_AT).drop_null()
        counted = pc.value_counts(column)
        common = np.argsort(-counted.field("counts").to_numpy(), kind="stable")[:_MOST_EXAMPLES]
        return [str(value) for value in counted.field("values").take(common).to_pylist()]

    @property
    def where(self) -> dict[str, Any]:
        return dict(self._where)

    @where.setter
    def where(self, where: Where | None) -> None:
        wanted = conditions(where)
        for condition in wanted:
            condition.keeps(self._session.nodes.attribute(condition.column).slice(0, _LOOKED_AT))  # refuses a bad one
        self._where = {condition.column: condition.plain() for condition in wanted}
        self.filters.show(self._attributes[:100], {}, self._where)
        self._changed()

    @property
    def columns(self) -> list[str]:
        return list(self._columns)

    @columns.setter
    def columns(self, names: str | Iterable[str]) -> None:
        names = list(dict.fromkeys(as_list(names)))
        for name in names:
            self._session.nodes.attribute(name)  # refuses an unknown one
        self._columns = names
        for name, tick in self._ticks.items():
            tick.value = name in names
        self._changed()

    def _ticked(self, name: str, is_on: bool) -> None:
        if is_on != (name in self._columns):
            self.columns = [*self._columns, name] if is_on else [other for other in self._columns if other != name]

    def offer_colour(self, attribute: object) -> None:
        """The menu leaves out ids, addresses and the like, but a program may ask for any attribute."""
        menu = self.controls["color_by"]
        if attribute in self._attributes and attribute not in dict(menu.options).values():
            c.set_options(menu, {**dict(menu.options), str(attribute): attribute})
            c.show(menu, True)

    def saved(self) -> dict[str, Any]:
        return {name: control.value for name, control in self.controls.items()} | {
            "where": self.where,
            "columns": self.columns,
        }

    def restore(self, settings: dict[str, Any]) -> None:
        """The same graph may have been opened without its node table, so what is not on offer is passed over."""
        self.offer_colour(settings.get("color_by"))
        for name, control in self.controls.items():
            if name in settings and settings[name] in [value for _, value in control.options]:
                control.value = settings[name]
        known = {name.lower() for name in self._attributes}
        if "where" in settings:
            self.where = {name: wanted for name, wanted in settings["where"].items() if name.lower() in known}
            self.columns = [name for name in settings["columns"] if name.lower() in known]

    def styled(self, picture: CommunityMap) -> CommunityMap:
        """With the colours, sizes and lines, but not yet filtered."""
        c.show(self._for_accounts, not picture.data.group_sizes)
        picture = picture.with_colors(self.controls["color_by"].value or None)
        if "edges" in self.controls:
            picture = picture.with_edges(self.controls["edges"].value)
        size = self.controls["node_size"].value
        if size == USUAL_SIZE or picture.data.group_sizes:
            return picture
        title = self._sizing_attributes.get(size) or self._own_sizes[size].lower()
        return picture.with_sizes(self._sizes(picture, size), meaning=title)

    def _sizes(self, picture: CommunityMap, size: str) -> np.ndarray:
        nodes = self._session.nodes
        if size in self._sizing_attributes:
            values = nodes.attribute(self._sizing_attributes[size]).take(nodes.rows(picture.ids))
            return np.array(values.to_pylist(), float)
        if size == "score":
            return np.nan_to_num(picture.columns[size], nan=np.nanmax(picture.columns[size], initial=0))
        if size == "followers":
            return picture.columns[size] if size in picture.columns else nodes.popularity[nodes.rows(picture.ids)]
        return unweighted_centrality(self._session.needs_graph(), picture.ids)[size].to_numpy()

    def passes(self, keys: np.ndarray) -> np.ndarray:
        kept = np.ones(len(keys), bool)
        for condition in conditions(self._where):
            kept &= condition.keeps(self._session.nodes.attribute(condition.column).take(keys))
        return kept

    def more_columns(self, picture: CommunityMap, keys: np.ndarray) -> dict[str, Any]:
        """The attribute that colours, and those ticked. Of a whole group, its make-up."""
        names = dict.fromkeys(filter(None, [self.controls["color_by"].value, *self._columns]))
        if picture.data.group_sizes:
            return {name: [_shares(row) for _, row in picture.make_up(name).iterrows()] for name in names}
        return {name: pd.arrays.ArrowExtensionArray(self._session.nodes.attribute(name).take(keys)) for name in names}


def _shares(counts: pd.Series) -> str:
    known = counts[counts > 0].drop(UNKNOWN, errors="ignore")
    shares = ", ".join(f"{value}: {count / known.sum():.0%}" for value, count in known.nlargest(3).items())
    return f"{shares} of {known.sum():,} known" if 0 < known.sum() < counts.sum() else shares
