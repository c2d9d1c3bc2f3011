"""A control for each option of `read_graph`. Each shows what the reader decided, until the user decides otherwise."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import ipywidgets as w
from traitlets import Bunch

from explorer.errors import first_few, shorten
from explorer.graph.report import Report
from explorer.io.containers import code_pages
from explorer_widgets.data.warnings_panel import answered
from explorer_widgets.parts import controls as c
from explorer_widgets.parts.filters import Filters

_TABLES = {
    "A list of edges": "edges",
    "A matrix of who is tied to whom": "matrix",
    "A matrix of who belongs to what": "incidence",
    "People, and whom each names": "nominations",
    "An account and its neighbours on each line": "adjacency",
}
_LISTS = {"Whom each account follows": "following", "Each account's followers": "followers"}
_ENCODINGS = {"Unicode": "utf-8"} | {title: name for name, title in code_pages.TITLES.items()}
_FIXED: dict[str, tuple[str, dict[str, Any]]] = {
    "repeats": ("Repeated rows", {"Count once": "max", "Add up to a weight": "sum"}),
    "directed": ("Links are", {"Undirected": False, "Directed": True}),
    "header": ("First row", {"Is a header": True, "Is data": False}),
    "separator": ("Separator", {"Comma": ",", "Semicolon": ";", "Tab": "\t", "Bar": "|", "Spaces": " "}),
    "encoding": ("Encoding", _ENCODINGS),
}
_OF_COLUMNS = {
    "format": "This is",
    "source_column": "From",
    "target_column": "To",
    "weight": "Weight",
    "sheet": "Sheet",
    "node_id": "Its ids",
    "node_name": "Its names",
}
_COLUMN_OPTIONS = ("source_column", "target_column", "weight", "where", "list_separator")
# Changing one of these changes which columns there are.
_RESETS = {
    **dict.fromkeys(("header", "separator", "sheet", "skip_rows", "encoding"), _COLUMN_OPTIONS),
    "format": ("source_column", "target_column", "list_separator"),
    "nodes": ("node_id", "node_name"),
}


class ReadingForm(w.VBox):
    """`fields` holds the controls by option. `given` holds the options that the user has set."""

    def __init__(self, changed: Callable[[], None], upload_to: Callable[[w.Text], w.Widget]) -> None:
        self.given: dict[str, Any] = {}
        self._changed, self._is_filling = changed, False
        self.fields = fields = {
            **{name: c.dropdown(label, {}) for name, label in _OF_COLUMNS.items()},
            **{name: c.dropdown(*labelled) for name, labelled in _FIXED.items()},
            "bipartite": c.checkbox("Two kinds of node", tooltip="Such as listeners and artists (bipartite)"),
            "skip_rows": w.BoundedIntText(0, max=10_000, description="Skip lines", layout={"width": "130px"}),
            "nodes": c.text_box("Node table", "Optional: names and attributes"),
            "communities": c.text_box("Communities", "Optional: a column or a file"),
        }
        for name, field in fields.items():
            field.observe(partial(self._edited, name), "value")
        self.filters = Filters("Keep rows where", lambda where: self._set({**self.given, "where": where}))
        self._reset = c.button("Undo my choices", lambda: self._set({}))

        def row(names: str, *others: w.Widget) -> w.HBox:
            return c.row(*(fields[name] for name in names.split()), *others)

        nodes, communities = fields["nodes"], fields["communities"]
        super().__init__(
            [
                row("format source_column target_column weight repeats"),
                row("directed bipartite sheet header separator encoding skip_rows"),
                c.row(self.filters, c.styled(self._reset, "ce-push-right")),
                c.row(
                    nodes, upload_to(nodes), fields["node_id"], fields["node_name"], communities, upload_to(communities)
                ),
            ]
        )
        self.add_class("ce-column")

    def choose(self, answer: Mapping[str, Any]) -> None:
        self._set(answered(self.given, answer))

    def show(self, report: Report) -> None:
        decided = {
            "repeats": "max",
            "encoding": "utf-8",
            "bipartite": False,
            "skip_rows": 0,
            "nodes": "",
            "communities": "",
        }
        decided |= report.settings | {"format": report.settings.get("table")} | self.given
        columns = {name: name for name in report.columns.get("edges", [])[:200]}
        about_nodes = {name: name for name in report.columns.get("nodes", [])[:200]}
        are_lists, is_table = decided["format"] in _LISTS.values(), bool(report.first_rows)
        has_ends = is_table and decided["format"] in ("edges", "nominations", None)
        offers: dict[str, dict[str, Any]] = {
            "format": _LISTS if are_lists else _TABLES if is_table else {},
            "source_column": columns if has_ends else {},
            "target_column": columns if has_ends else {},
            "weight": {"None": False} | columns if columns and (has_ends or not is_table) else {},
            "sheet": {title: title for title in report.columns.get("sheets", [])},
            "node_id": about_nodes,
            "node_name": {name: name for name in about_nodes if name != decided.get("node_id")},
            **{name: dict(options) for name, (_, options) in _FIXED.items()},
        }
        is_text = report.settings.get("format") not in ("excel", "parquet", "mat", "crawl")
        is_hidden = {
            "header": "header" not in report.settings,
            "separator": not is_text or "separator" not in report.settings,
            "skip_rows": "header" not in report.settings,
            "encoding": not is_text,
        }
        self._is_filling = True
        try:
            for name, field in self.fields.items():
                if name in offers:
                    _offer(field, offers[name], decided.get(name))
                else:
                    field.value = decided[name]
                c.show(field, bool(offers.get(name, True)) and not is_hidden.get(name))
        finally:
            self._is_filling = False
        ends = (report.settings.get("source_column"), report.settings.get("target_column"))
        names = sorted(report.columns.get("edges", [])[:100], key=lambda name: name in ends)
        self.filters.show(names, report.examples, self.given.get("where", {}))
        c.show(self._reset, bool(self.given))

    def _edited(self, name: str, change: Bunch) -> None:
        if self._is_filling or (change.new is None and name in _OF_COLUMNS):
            return
        given = {option: value for option, value in self.given.items() if option not in _RESETS.get(name, ())}
        given[name] = change.new.strip().strip('"') if name in ("nodes", "communities") else change.new
        self._set(given)

    def _set(self, given: dict[str, Any]) -> None:
        self.given = {
            name: value for name, value in given.items() if value not in (None, "", {}) or name == "list_separator"
        }
        self._changed()


def _offer(field: w.Dropdown, options: dict[str, Any], value: object) -> None:
    """The value is shown even if it is not one of the usual options, such as several columns at once."""
    options = {shorten(label, 45): each for label, each in options.items()}
    if options and value is None:
        options = {"Choose…": None} | options
    elif options and value not in options.values():
        options = {first_few(value, 3) if isinstance(value, list) else str(value): value} | options
    if tuple(options.items()) != field.options:
        field.options = tuple(options.items())
    if options:
        field.index = list(options.values()).index(value)
