"""The Map tab: from seeds to a live community map."""

from dataclasses import dataclass, field, replace
from typing import Any

import ipywidgets as w
import numpy as np

from explorer.figures.community_map import CommunityMap
from explorer.figures.curves import Curves
from explorer.figures.export import NETWORK_FORMATS, PICTURE_FORMATS
from explorer.graph.errors import InputError, plural
from explorer.network.centrality import centrality
from explorer.sketch.bands import retrieval_probability
from explorer.sketch.index import Index
from explorer_widgets.parts import controls as c
from explorer_widgets.parts import text
from explorer_widgets.parts.chart import Chart
from explorer_widgets.parts.export_bar import ExportBar
from explorer_widgets.parts.graph_view import GraphView, node_colours
from explorer_widgets.parts.picker import Picker
from explorer_widgets.parts.table import Table
from explorer_widgets.tabs import code
from explorer_widgets.tabs.base import Setting, Tab

_EMPTY = "Type a name under Seeds to see who belongs with that account."
_DRAWING_ONLY = ("edge_threshold", "node_size")
_MOST_HISTORY = 100


@dataclass(frozen=True)
class Query:
    """One entry of the history. `drilled` lists the groups gone into, outermost first."""

    seeds: tuple[Any, ...]
    excluded: tuple[Any, ...]
    settings: dict[str, Any]
    drilled: tuple[int, ...] = ()
    picture: CommunityMap | None = field(default=None, compare=False)


class MapTab(Tab):
    """`result` is the `CommunityMap` on show."""

    title = "Map"
    method, size, threshold, edge_threshold = Setting(), Setting(), Setting(), Setting()
    coverage, grouping, node_size, exact, band_rows, search = (
        Setting(),
        Setting(),
        Setting(),
        Setting(),
        Setting(),
        Setting(),
    )

    def __init__(self, source: Any) -> None:
        super().__init__(source)
        session = self.session
        self._history: list[Query] = []
        self._place = -1
        self._drilled: tuple[Query, tuple[int, ...]] | None = None
        self._banded: Index | None = None
        self.controls = self._make_controls()
        actions = {"Add as seed": session.add_seeds, "Exclude": session.exclude}
        self.graph_view = GraphView(actions, _EMPTY, "Click to drill into this group")
        self.table = Table(actions)
        self._link(self.graph_view, self.table)
        self.graph_view.on_group = self.drill
        self.chart = Chart(height=190)
        self._reach = c.styled(w.HTML(), "ce-push-right")
        self._back = c.button("←", self.back, "Back to the previous query")
        self._forward = c.button("→", self.forward, "Forward to the next query")
        self._back.disabled = self._forward.disabled = True
        excluded = Picker(session.nodes, lambda ids: self.assign("excluded", ids), label="Excluded")
        session.observe(lambda change: excluded.show(change.new), "excluded")
        session.observe(self.refresh, "excluded")
        offers = {"Figure": PICTURE_FORMATS, "Table": ("csv", "xlsx"), "Gephi": NETWORK_FORMATS}
        self.exports = ExportBar(
            {name: (formats, lambda: self._result) for name, formats in offers.items()}, session.slow, self.status
        )
        controls = self.controls
        others = c.column(
            *(controls[name] for name in ("band_rows", "search", "coverage", "grouping", "node_size", "exact"))
        )
        controls["coverage"].layout.flex = "none"
        more = c.panel(c.split(self.chart, c.styled(others, "ce-form")))
        sliders = (controls[name] for name in ("method", "size", "threshold", "edge_threshold"))
        self.status.layout.flex = "1 1 300px"
        self._assemble(
            c.row(c.styled(w.HBox([self._back, self._forward]), "ce-joined"), *sliders, c.opener("LSH and more", more)),
            more,
            excluded,
            c.row(self.status, self._reach),
            c.split(self.graph_view, self.table),
            self.exports,
        )

    def _make_controls(self) -> dict[str, Any]:
        given, has_graph = self.session.given_index, self.session.graph is not None
        hashes, rows = (given.hashes, given.rows) if given else (1000, 2)
        choices = sorted({rows, *(count for count in (1, 2, 3, 4, 5, 8, 10) if count <= hashes)})
        bands = {count: given.bands if given and count == rows else hashes // count for count in choices}
        centralities = ("degree", "closeness", "betweenness", "eigenvector") if has_graph else ()
        controls = {
            "method": c.toggles(
                {"MS": "ms", "AC": "ac"},
                (
                    "Minhash Similarity: closest to the seeds",
                    "Agglomerative Clustering: closest to the growing community",
                ),
            ),
            "size": c.slider("Size", 100, 1, 500, tooltip="The most accounts to add to the seeds"),
            "threshold": c.slider("Similarity ≥", 0, 0, 1, 0.005, "Stop at the first account less similar than this"),
            "edge_threshold": c.slider("Edges ≥", 0, 0, 1, 0.005, "Hide weaker edges; groups and places stay"),
            "coverage": c.slider(
                "Stop at coverage", 1, 0.01, 1, 0.01, "Stop once this share of the audience is reached"
            ),
            "grouping": c.dropdown("Groups by", {"Walktrap": "walktrap", "Leiden": "leiden"}),
            "node_size": c.dropdown(
                "Node size",
                {"Weighted degree": "strength", "Similarity to seeds": "score", "Followers": "followers"}
                | {f"{name.capitalize()} centrality": name for name in centralities},
            ),
            "exact": c.checkbox("Exact similarities, from the graph"),
            "band_rows": c.dropdown("LSH", {f"{bands[count]:,} bands of {count}": count for count in choices}),
            "search": c.dropdown(
                "Candidates", {"LSH, topped up if short": "auto", "LSH only": "lsh", "Scan all": "scan"}
            ),
        }
        controls["band_rows"].value, controls["exact"].disabled = rows, not has_graph
        return controls

    @property
    def excluded(self) -> list[Any]:
        return list(self.session.excluded)

    @excluded.setter
    def excluded(self, accounts: Any) -> None:
        self.assign("excluded", accounts)

    def drill(self, group: int) -> None:
        """Show one group of the map alone. `back` returns."""
        self.session.quick.wait()
        if self._result is not None:
            current = self._history[self._place]
            self._go_to(replace(current, drilled=(*current.drilled, group)))

    def back(self) -> None:
        self._step(-1)

    def forward(self) -> None:
        self._step(1)

    def get_settings(self) -> dict[str, Any]:
        return super().get_settings() | {"drilled": list(self._query().drilled)}

    def set_settings(self, settings: dict[str, Any]) -> None:
        with self.holding():
            super().set_settings(settings)
            self._drilled = replace(self._query(), drilled=()), tuple(settings.get("drilled", ()))

    def _step(self, step: int) -> None:
        self.session.quick.wait()
        if not self._history:
            return
        if step > 0 or self._query() == self._history[self._place]:  # after a failed query, back is the last good one
            self._place = int(np.clip(self._place + step, 0, len(self._history) - 1))
        self._go_to(self._history[self._place])

    def _go_to(self, query: Query) -> None:
        with self.holding():
            self.session.seeds, self.session.excluded = query.seeds, query.excluded
            self.set_settings(query.settings | {"drilled": query.drilled})
        self.session.changed()

    def _query(self) -> Query:
        settings = {name: control.value for name, control in self.controls.items() if name not in _DRAWING_ONLY}
        query = Query(self.session.seeds, self.session.excluded, settings)
        return replace(query, drilled=self._drilled[1]) if self._drilled and self._drilled[0] == query else query

    def _update(self) -> None:
        query, index = self._query(), self._index()
        if not query.seeds:
            self._result, self._reach.value = None, ""
            self.graph_view.clear(_EMPTY)
            self.table.show({})
            self.status.say("")
        else:
            if not self._history or query != self._history[self._place]:
                self._remember(replace(query, picture=self._make_map(index, query)))
            self._draw(index, self._history[self._place])
        self._back.disabled = self._place < 1 and (bool(query.seeds) or not self._history)
        self._forward.disabled = self._place >= len(self._history) - 1
        _ = self.session.nodes.searcher  # built now, so that the first key press finds it ready

    def _index(self) -> Index:
        index = self.session.index()
        if self._banded is None or self._banded.rows != self.band_rows:
            self._banded = index if self.band_rows == index.rows else index.with_bands(rows=self.band_rows)
            similarity = np.linspace(0, 1, 201) ** 2
            chance = retrieval_probability(similarity, self._banded.bands, self._banded.rows)
            half = similarity[np.argmax(chance >= 0.5)]
            title = f"Retrieval curve: a seed finds half of the accounts at similarity {half:.2g}"
            limits = ((0.0, float(min(1.0, round(4 * half, 2) + 0.01))), (0.0, 1.0))
            self.chart.show(
                Curves(title, ("Jaccard similarity", "Chance found"), {"LSH": (similarity, chance)}, limits)
            )
        return self._banded

    @staticmethod
    def _options(query: Query) -> dict[str, Any]:
        options = {
            name: query.settings[name] for name in ("size", "method", "threshold", "grouping", "exact", "search")
        }
        coverage = query.settings["coverage"]
        return options | {"coverage": coverage if coverage < 1 else None, "exclude": query.excluded}

    def _make_map(self, index: Index, query: Query) -> CommunityMap:
        current = self._history[self._place] if self._history else None
        if current and current.picture and query.drilled and replace(query, drilled=query.drilled[:-1]) == current:
            return current.picture.drill(query.drilled[-1])
        picture = index.community_map(query.seeds, previous=self._result, **self._options(query))
        found = [name for name, seed in zip(picture.names, picture.is_seed, strict=True) if not seed]
        if len(found) < 2:
            cause = f"Only one account was found ({found[0]}): too few for a map." if found else picture.notes[-1]
            raise InputError(f"{cause} Raise the size, lower the similarity, or try other seeds.")
        for group in query.drilled:
            picture = picture.drill(group)
        return picture

    def _remember(self, query: Query) -> None:
        """Dragging a slider makes one entry, not one for each stop on the way."""
        history = self._history[: self._place + 1]
        if len(history) > 1 and (moved := _moved_slider(history[-1], query)) and moved == _moved_slider(*history[-2:]):
            history.pop()
        self._history = [*history, query][-_MOST_HISTORY:]
        self._place = len(self._history) - 1

    def _sized(self, picture: CommunityMap) -> CommunityMap:
        if self.node_size == "strength":
            return picture
        if self.node_size in ("score", "followers"):
            return picture.with_sizes(np.log1p(picture.columns[self.node_size]))
        return picture.with_sizes(centrality(self.session.needs_graph(), picture.ids)[self.node_size].to_numpy())

    def _draw(self, index: Index, query: Query) -> None:
        assert query.picture is not None
        self._result = picture = self._sized(query.picture.with_edge_threshold(self.edge_threshold))
        keys, self.session.mapped = index.kept[picture.rows], picture.ids
        seed_names = dict(
            zip(query.seeds, self.session.nodes.names_at(self.session.nodes.rows(query.seeds)), strict=True)
        )
        closest = [
            "" if seed else seed_names[node]
            for node, seed in zip(picture.columns["closest_seed"], picture.is_seed, strict=True)
        ]
        facts: dict[str, Any] = {
            "Similarity": picture.columns["score"].tolist(),
            "Followers": index.counts[picture.rows].tolist(),
        }
        facts |= {"Closest seed": closest} if len(query.seeds) > 1 else {}
        estimated = (
            {}
            if (exact := index.counts_exact[picture.rows]).all()
            else {"Count": np.where(exact, "exact", "estimated").tolist()}
        )
        self.graph_view.show(picture, keys, facts | estimated | {"Group": picture.columns["group_name"]})
        self.table.show(
            {"Account": picture.names, **facts}, keys, colours=node_colours(picture), strong=picture.is_seed
        )
        summary = f"{plural(len(picture), 'account')} in {plural(len(picture.group_names), 'group')}."
        self.status.say(" ".join([*[f"{picture.title}:"] * bool(query.drilled), summary, *picture.notes]))
        if index.audience:
            reach = index.coverage(picture.ids)
            self._reach.value = text.span(
                f"Coverage: about {plural(round(reach), 'follower')}, "
                f"{min(reach / index.audience, 1):.1%} of the audience"
            )
        self.exports.code = self._code(query)

    def _code(self, query: Query) -> str:
        lines = code.preamble(self.session, index=True)
        if self.band_rows != self.session.index().rows:
            lines.append(code.call("index = index.with_bands", rows=self.band_rows))
        defaults = {"method": "ms", "grouping": "walktrap", "search": "auto"}
        options = self._options(query) | {"edge_threshold": self.edge_threshold}
        given = {name: value for name, value in options.items() if value and value != defaults.get(name)}
        drills = "".join(f".drill({group})" for group in query.drilled)
        return "\n".join([*lines, code.call("result = index.community_map", query.seeds, **given) + drills])


def _moved_slider(before: Query, after: Query) -> str | None:
    changed = [name for name in after.settings if after.settings[name] != before.settings[name]]
    only_that = len(changed) == 1 and replace(before, settings=after.settings) == after
    return changed[0] if only_that and changed[0] in ("size", "threshold", "coverage") else None
