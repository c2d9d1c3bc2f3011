"""Choosing what to open: a data set, a path or an upload, with a preview of its columns."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import ipywidgets as w

from explorer import datasets
from explorer.graph.errors import InputError
from explorer.graph.graph import Graph
from explorer.graph.report import Report
from explorer.io.options import Options
from explorer.io.preview import preview
from explorer.io.read import read_graph
from explorer.sketch.index import Index
from explorer.sketch.stored.container import is_array_file
from explorer_widgets.crawl_form import CrawlForm
from explorer_widgets.parts import controls as c
from explorer_widgets.parts import text
from explorer_widgets.parts.runner import Runner
from explorer_widgets.parts.status import Status
from explorer_widgets.parts.upload import Upload

_AUTOMATIC = "Work it out"
_COLUMNS = ("source_column", "target_column")


class DataPicker(w.VBox):
    """`fields` holds the controls by the name of the `read_graph` argument that each sets."""

    def __init__(self, opened: Callable[[Graph | Index], None]) -> None:
        self._opened, self.runner, self.status = opened, Runner(), Status()
        self.dataset = c.dropdown("", {title: name for name, title in datasets.available().items()})
        self.path = c.text_box("Edges or index", "A file, folder or glob, such as data/follows.csv", "400px")
        self.fields = {
            "nodes": c.text_box("Node table", "Optional: names and attributes"),
            "communities": c.text_box("Communities", "Optional: a column or a file"),
            "directed": c.dropdown("Edges are", {_AUTOMATIC: None, "Directed": True, "Undirected": False}),
            "bipartite": c.checkbox("Bipartite", tooltip="The two columns hold different kinds of thing"),
            "source_column": c.dropdown("Follower", {_AUTOMATIC: None}),
            "target_column": c.dropdown("Followed", {_AUTOMATIC: None}),
            "header": c.dropdown("Header", {_AUTOMATIC: None, "Yes": True, "No": False}),
            "separator": c.dropdown(
                "Separator", {_AUTOMATIC: None, "Comma": ",", "Semicolon": ";", "Tab": "\t", "Spaces": " "}
            ),
            "format": c.dropdown("Lines are", {_AUTOMATIC: None, "Edges": "edges", "Adjacency lists": "adjacency"}),
            "encoding": c.text_box("Encoding", _AUTOMATIC, "150px"),
            "weight": c.dropdown("Weights", {_AUTOMATIC: None, "Ignore": False}),
        }
        self.preview, self.report = w.HTML(), w.HTML()
        for control in (self.path, *(self.fields[name] for name in ("header", "separator", "encoding", "format"))):
            control.observe(lambda _: self.runner.submit("preview", self._preview, self.status), "value")
        nodes, communities, *options = self.fields.values()
        self._options = c.column(
            self.preview,
            c.row(*options),
            c.row(nodes, self._upload_to(nodes), communities, self._upload_to(communities)),
        )
        c.show(self._options, False)
        self.crawl = CrawlForm(lambda folder: setattr(self.path, "value", str(folder)))
        self.sources = c.column(
            w.HTML(text.span("Open a data set", "ce-heading")),
            c.row(self.dataset, c.button("Open data set", self.open_dataset)),
            w.HTML(text.span("Open your own file", "ce-heading")),
            c.row(self.path, self._upload_to(self.path), c.button("Open file", self.open_file, primary=True)),
            self._options,
            self.status,
            w.HTML(text.span("Collect a network from Bluesky or Mastodon", "ce-heading")),
            self.crawl,
        )
        super().__init__([self.report, self.sources])
        self.add_class("ce-panel")

    def open_dataset(self) -> None:
        self.runner.submit("open", lambda: self._show(datasets.load(self.dataset.value)), self.status, "Opening…")

    def open_file(self) -> None:
        self.runner.submit("open", lambda: self._show(self._read()), self.status, "Opening…")

    def show_report(self, report: Report) -> None:
        self.report.value = text.preformatted(repr(report))

    def _upload_to(self, box: w.Text) -> Upload:
        def arrived(path: Path) -> None:
            box.value = str(path)

        return Upload(arrived, self.status)

    def _given(self) -> dict[str, Any]:
        return {name: field.value for name, field in self.fields.items() if field.value not in (None, "")}

    def _source(self) -> str:
        source = self.path.value.strip().strip('"')
        if not source:
            raise InputError("Give a path, or upload a file.")
        return source

    def _read(self) -> Graph | Index:
        source = self._source()
        return Index.open(source) if is_array_file(source) else read_graph(source, **self._given())

    def _show(self, data: Graph | Index) -> None:
        self._opened(data)
        self.status.say("")

    def _preview(self) -> None:
        self.preview.value = ""
        is_index = is_array_file(self._source())
        c.show(self._options, not is_index)
        if is_index:
            self.status.say("This is a saved index. It drives the Map tab without the graph.")
            return
        given = {
            name: value
            for name, value in self._given().items()
            if name in ("header", "separator", "encoding", "format")
        }
        seen = preview(self._source(), Options(**given))
        self.preview.value = text.grid(seen.headings, seen.rows) if seen.rows else ""
        for name in _COLUMNS:
            self.fields[name].options = [
                (_AUTOMATIC, None),
                *((heading, at) for at, heading in enumerate(seen.headings)),
            ]
            self.fields[name].value = None
        self.status.say(f"{seen.file} will be read as: {seen.format}. Check the options, then open it.")
