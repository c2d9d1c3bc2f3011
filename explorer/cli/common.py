"""Options and output that the commands share."""

import os
from collections.abc import Callable, Iterable
from functools import wraps
from typing import TYPE_CHECKING, Any, cast

import click

import explorer
from explorer.datasets import CATALOGUE
from explorer.errors import InputError
from explorer.figures.export import PICTURE_FORMATS, Saveable, save
from explorer.figures.options import FigureOptions
from explorer.graph.graph import Graph
from explorer.graph.nodes import as_list
from explorer.graph.types import PathLike
from explorer.io.parameters import parse_value
from explorer.io.write import TABLE_FORMATS, csv_bytes, suffix_of
from explorer.runtime.files import check_not_an_input
from explorer.sketch.stored.container import is_array_file

if TYPE_CHECKING:
    import pandas as pd

out_option = click.option(
    "--out", "-o", multiple=True, metavar="FILE", help="Write here; the suffix picks the format. Repeatable."
)
negatives_option = click.option("--no", "negatives", multiple=True, help="An account that does not belong.")
evidence_option = click.option(
    "--evidence", multiple=True, metavar="COLUMN", help="A column of the node table for auto to use too. Repeatable."
)
scheduler_option = click.option("--scheduler", metavar="ADDRESS", help="Run on this dask.distributed cluster.")
_FIGURE = "explorer.figure"
_FIGURE_FLAGS = {
    "width": ("--width", "A figure's width: inches, column, page or slide.  [default: page]"),
    "title": ("--title", "A figure's title."),
    "caption": ("--caption", "Words to go under a figure."),
    "labels": ("--labels", "Whom a map names: auto, seeds, none, or at most this many."),
    "group_names": ("--no-group-names", "Do not name groups on a map."),
    "legend": ("--no-legend", "Leave out a figure's legend."),
    "size_key": ("--no-size-key", "Leave out the key to a map's sizes."),
    "notes": ("--no-notes", "Leave out what a figure's lines mean."),
    "source": ("--no-source-line", "Leave out a figure's data, method and evidence."),
}


def with_seeds(command: Callable[..., Any]) -> Callable[..., Any]:
    command = click.option("--seed", "-s", multiple=True, help="A seed, like SEEDS.")(command)
    return click.argument("seeds", nargs=-1)(command)


def figure_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add the options of a figure as flags. `deliver` applies them."""

    @wraps(command)
    def collected(**arguments: Any) -> object:
        given = {name: value for name in _FIGURE_FLAGS if (value := arguments.pop(f"figure_{name}")) is not None}
        outputs = filter(None, [*arguments["out"], arguments.get("curve")])
        if given and not any(suffix_of(path) in (*PICTURE_FORMATS, "html") for path in outputs):
            raise click.UsageError(f"{_FIGURE_FLAGS[next(iter(given))][0]} is for a figure. Add --out map.pdf.")
        given |= {name: parse_value(given[name]) for name in ("width", "labels") if given.get(name, "")[:1].isdigit()}
        click.get_current_context().meta[_FIGURE] = FigureOptions(**given)
        return command(**arguments)

    for name, (flag, text) in reversed(_FIGURE_FLAGS.items()):
        kind: dict[str, Any] = {"flag_value": False, "default": None} if flag.startswith("--no-") else {}
        collected = click.option(flag, f"figure_{name}", help=text, **kind)(collected)
    return collected


def is_dataset(data: str) -> bool:
    return not os.path.exists(data) and data in ("generated", "karate", *CATALOGUE)  # noqa: PTH110 - never raises


def check_outputs(inputs: Iterable[PathLike]) -> None:
    """Before any work is done, refuse an output of the running command that would replace one of these."""
    given, inputs = click.get_current_context().params, list(inputs)
    for path in filter(None, [*as_list(given.get("out")), given.get("curve")]):
        check_not_an_input(path, inputs)


def open_graph(data: str, reading: dict[str, Any]) -> Graph:
    if is_array_file(data):
        raise InputError(f"{data} is an index, and this command needs the graph. Give the edge file.")
    graph = explorer.datasets.load(data) if is_dataset(data) else explorer.read_graph(data, **reading)
    check_outputs(graph.nodes.inputs)
    click.echo(repr(graph), err=True)
    for bad in graph.report.bad_lines[:10]:
        click.echo(f"Skipped {bad}", err=True)
    return graph


def open_index(data: str, reading: dict[str, Any], **settings: Any) -> "explorer.Index":
    return (
        explorer.Index.open(data)
        if is_array_file(data)
        else explorer.Index.build(open_graph(data, reading), **settings)
    )


def deliver(table: Saveable, paths: tuple[str, ...], picture: Callable[[], Saveable] | None = None) -> None:
    """Print the table as CSV, or write each path: tables from `table`, and pictures and networks from `picture`."""
    for note in getattr(table, "notes", ()):
        click.echo(note, err=True)
    if not paths:
        frame = cast("pd.DataFrame", table.to_frame() if hasattr(table, "to_frame") else table)
        click.echo(csv_bytes(frame if frame.index.names == [None] else frame.reset_index(), line_end="\n"), nl=False)
    for path in paths:
        thing = picture() if picture and suffix_of(path) not in TABLE_FORMATS else table
        save(thing, path, click.get_current_context().meta.get(_FIGURE) if hasattr(thing, "figure") else None)
        click.echo(f"Wrote {path}", err=True)
