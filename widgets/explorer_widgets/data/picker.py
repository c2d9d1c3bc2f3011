"""Choosing what to open: a data set, a path or an upload, with a preview of what it will be read as."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import ipywidgets as w

from explorer import datasets
from explorer.errors import InputError, and_more, first_few, plural
from explorer.graph.graph import Graph
from explorer.graph.questions import Question, as_python
from explorer.graph.report import Report
from explorer.io.preview import Preview, RowRead, preview
from explorer.io.read import read_with
from explorer.sketch.index import Index
from explorer.sketch.stored.container import is_array_file
from explorer_widgets.data.crawl_form import CrawlForm
from explorer_widgets.data.reading_form import ReadingForm
from explorer_widgets.data.recent import add_recent, paths_of, recent_origins
from explorer_widgets.data.warnings_panel import WarningsPanel, in_plain_words
from explorer_widgets.parts import controls as c
from explorer_widgets.parts import text
from explorer_widgets.parts.runner import Runner
from explorer_widgets.parts.status import Status
from explorer_widgets.parts.upload import Upload

_SHOWN_COLUMNS, _SHOWN_IN_A_CELL = 12, 3


class DataPicker(w.VBox):
    """`fields` holds the controls by the name of the `read_graph` argument that each sets."""

    def __init__(self, opened: Callable[[Graph | Index], None]) -> None:
        self._opened, self.runner, self.status = opened, Runner(), Status()
        self.dataset = c.dropdown("", {title: name for name, title in datasets.available().items()})
        self.path = c.text_box("Edges or index", "A file, folder or glob, such as data/follows.csv", "400px")
        self.path.observe(self._path_changed, "value")
        self.form = ReadingForm(self._preview_soon, self._upload_to)
        self.fields, self.warnings = self.form.fields, WarningsPanel(self.form.choose)
        self.preview, self.outcome, self.report = w.HTML(), w.HTML(), w.HTML()
        previews = c.styled(c.row(self.preview, self.outcome), "ce-previews")
        self._options = c.column(self.warnings, previews, self.form)
        c.show(self._options, False)
        self.crawl = CrawlForm(lambda folder: setattr(self.path, "value", str(folder)))
        self._report_button = c.opener("How the open data was read", self.report)
        c.show(self._report_button, False)
        self.recent = c.row()
        self._recent_section = c.column(w.HTML(text.span("Open again", "ce-heading")), self.recent)
        self._show_recent()
        super().__init__(
            [
                self._recent_section,
                w.HTML(text.span("Open your own file", "ce-heading")),
                c.row(self.path, self._upload_to(self.path), c.button("Open file", self.open_file, primary=True)),
                self.status,
                self._options,
                w.HTML(text.span("Open a data set", "ce-heading")),
                c.row(
                    self.dataset,
                    c.button("Open data set", self.open_dataset),
                    c.styled(c.opener("Collect from Bluesky or Mastodon", self.crawl), "ce-push-right"),
                    self._report_button,
                ),
                self.crawl,
                self.report,
            ]
        )
        self.add_class("ce-panel")

    def open_dataset(self) -> None:
        self.runner.submit("open", lambda: self._show(datasets.load(self.dataset.value)), self.status, "Opening…")

    def open_file(self) -> None:
        self.runner.submit("open", self._open_file, self.status, "Opening…")

    def reopen(self, arguments: Mapping[str, Any], status: Status) -> None:
        """Open a file with these arguments of `read_graph`."""
        self.runner.submit("open", lambda: self._show(read_with(dict(arguments), Report())), status, "Opening…")

    def remember(self, origin: Mapping[str, Any] | None) -> None:
        """Put a file first among those that one click opens again. `origin` is a graph's, or ``{"index": path}``."""
        if origin and "index" in origin:
            origin = {"index": str(Path(origin["index"]).expanduser().absolute())}
        add_recent(origin or {})
        self._show_recent()

    def show_report(self, report: Report) -> None:
        self.report.value = text.preformatted(repr(report))
        self._report_button.value = report.n_bad_lines > 0
        c.show(self._report_button, True)

    def _show_recent(self) -> None:
        earlier = self.recent.children
        self.recent.children = [self._recent_button(origin) for origin in recent_origins()]
        c.show(self._recent_section, bool(self.recent.children))
        for button in earlier:
            c.close_all(button)

    def _recent_button(self, origin: Mapping[str, Any]) -> w.Button:
        label = and_more([Path(path).name for path in paths_of(origin)], 1)
        work = partial(self._open_again, origin)
        return c.button(label, lambda: self.runner.submit("open", work, self.status, "Opening…"), as_python(origin))

    def _open_again(self, origin: Mapping[str, Any]) -> None:
        self._show(Index.open(origin["index"]) if "index" in origin else read_with(dict(origin), Report()))

    def _upload_to(self, box: w.Text) -> Upload:
        def arrived(path: Path) -> None:
            box.value = str(path)

        return Upload(arrived, self.status)

    def _source(self) -> str:
        source = self.path.value.strip().strip('"')
        if not source:
            raise InputError("Give a path, or upload a file.")
        return source

    def _open_file(self) -> None:
        source, report = self._source(), Report()
        try:
            data = (
                Index.open(source)
                if is_array_file(source)
                else read_with({"source": source, **self.form.given}, report)
            )
        except InputError as problem:  # it may lie beyond the rows of the preview
            self._show_preview(Preview(report, problem=problem))
        else:
            self._show(data)

    def _show(self, data: Graph | Index) -> None:
        self._opened(data)
        self.remember(data.origin if isinstance(data, Graph) else {"index": data.path})
        self.status.say("")

    def _path_changed(self, _: object) -> None:
        self.form.given = {}
        self._preview_soon()

    def _preview_soon(self) -> None:
        self.runner.submit("preview", self._preview, self.status, "Looking…")

    def _preview(self) -> None:
        if not self.path.value.strip() or is_array_file(self._source()):
            c.show(self._options, False)
            self.status.say(
                self.path.value.strip() and "This is a saved index. It drives the Map tab without the graph."
            )
        else:
            self._show_preview(preview({"source": self._source(), **self.form.given}))

    def _show_preview(self, seen: Preview) -> None:
        report, problem = seen.report, seen.problem
        self.form.show(report)
        self.warnings.show([problem.doubt] if isinstance(problem, Question) else report.warnings)
        self.preview.value = _first_rows(report)
        self.outcome.value = _first_edges(seen)
        c.show(self._options, bool(report.source) or isinstance(problem, Question) or bool(self.form.given))
        if problem is None or isinstance(problem, Question):
            self.status.say("")
        else:
            self.status.say(in_plain_words(str(problem)), "error")


def _first_rows(report: Report) -> str:
    if not report.first_rows:
        return ""
    headings = report.columns["edges"]
    more = ["…"] if len(headings) > _SHOWN_COLUMNS else []
    rows = [row[:_SHOWN_COLUMNS] for row in report.first_rows]
    return text.span("In the file", "ce-heading") + text.grid([*headings[:_SHOWN_COLUMNS], *more], rows)


def _as_cells(row: RowRead, directed: bool) -> list[str]:
    if not row.targets:
        return ["(no link)", "", "", ""]
    weights = [f"{weight:g}" for weight in row.weights]
    sources, targets, strengths = (first_few(each, _SHOWN_IN_A_CELL) for each in (row.sources, row.targets, weights))
    return [sources, "→" if directed else "—", targets, strengths]


def _first_edges(seen: Preview) -> str:
    """Line by line beside the file's first rows."""
    graph = seen.graph
    if graph is None:
        return ""
    headings = ["From", "", "To", "Weight"][: 3 + graph.weighted]
    rows = [_as_cells(row, graph.directed)[: len(headings)] for row in seen.rows_read()]
    counts = f"{plural(graph.n_nodes, 'account')} and {plural(graph.n_edges, 'link')}"
    if seen.is_partial:
        counts += f" in the first {graph.report.rows:,} rows"
    dropped = graph.report.dropped()
    return (
        text.span(f"Read as {counts}", "ce-heading")
        + text.grid(headings, rows)
        + text.span(f"Left out: {', '.join(dropped)}." if dropped else "")
    )
