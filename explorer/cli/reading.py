"""The options of `read_graph` as flags, and back."""

import shlex
from collections.abc import Callable, Mapping
from functools import wraps
from typing import Any

import click

_READING = {
    "directed": ("--directed/--undirected", {"default": None, "help": "Whether a row 'u v' means that u follows v."}),
    "bipartite": (
        "--bipartite/--one-kind",
        {"default": None, "help": "The columns hold different kinds of node."},
    ),
    "nodes": ("--nodes", {"metavar": "FILE", "help": "A node table with names and attributes."}),
    "communities": ("--communities", {"metavar": "FILE|COLUMN", "help": "Known communities."}),
    "format": (
        "--format",
        {"help": "What the table is (edges, matrix, incidence, nominations…), or the file's format."},
    ),
    "encoding": ("--encoding", {"help": "The file's encoding, such as cp1251."}),
    "separator": ("--separator", {"help": "The character between columns."}),
    "header": ("--header/--no-header", {"default": None, "help": "Whether the first row names the columns."}),
    "skip_rows": ("--skip-rows", {"type": int, "help": "Lines to skip at the top."}),
    "comments": ("--comments", {"help": "The characters that start a comment."}),
    "source_column": ("--source-column", {"help": "The follower column: a name, or a position from 0."}),
    "target_column": ("--target-column", {"multiple": True, "help": "The followed column. Repeat it for nominations."}),
    "weight": ("--weight", {"help": "The column of weights, or 'none'."}),
    "keep_zeros": ("--keep-zeros/--drop-zeros", {"default": None, "help": "Whether a row of weight 0 is an edge."}),
    "missing": ("--missing", {"multiple": True, "help": "Text that means a missing id."}),
    "sheet": ("--sheet", {"help": "The sheet of a workbook."}),
    "node_id": ("--node-id", {"help": "The node table's id column."}),
    "node_name": ("--node-name", {"help": "The node table's name column."}),
    "strict": ("--strict", {"is_flag": True, "default": None, "help": "Stop at the first bad line."}),
    "repeats": ("--repeats", {"type": click.Choice(["max", "sum"]), "help": "What repeated rows make of a weight."}),
    "where": (
        "--where",
        {
            "multiple": True,
            "metavar": "COLUMN=VALUE",
            "help": "Keep rows with this value, or in a range: year=2019..2021.",
        },
    ),
    "day_first": ("--day-first/--month-first", {"default": None, "help": "How --where reads 01/02/2024."}),
    "list_separator": ("--list-separator", {"help": "What stands between several ids in one cell."}),
    "part": ("--part", {"help": "Which files of a folder or archive, or which network of a project."}),
}


def reading_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add `read_graph`'s options as flags, and pass those that were given as the one argument `reading`."""

    @wraps(command)
    def collected(**arguments: Any) -> object:
        reading = {name: value for name in _READING if (value := arguments.pop(name)) not in (None, ())}
        if reading.get("weight") == "none":
            reading["weight"] = False
        if "target_column" in reading:
            columns = list(reading["target_column"])
            reading["target_column"] = columns[0] if len(columns) == 1 else columns
        if "where" in reading:
            reading["where"] = _as_where(reading["where"])
        return command(reading=reading, **arguments)

    for name, (flag, settings) in reversed(_READING.items()):
        collected = click.option(flag, name, **settings)(collected)  # type: ignore[arg-type]
    return collected


def _as_where(given: tuple[str, ...]) -> dict[str, Any]:
    """A column that is given twice may have either value."""
    where: dict[str, Any] = {}
    for column, equals, value in (each.partition("=") for each in given):
        is_range = ".." in value
        if not equals or (column in where and (is_range or isinstance(where[column], tuple))):
            raise click.UsageError("Write --where as type=retweet, or once for a range, as year=2019..2021.")
        where[column] = (
            tuple(end or None for end in value.split("..", 1)) if is_range else [*where.get(column, ()), value]
        )
    return where


def as_flags(options: Mapping[str, Any]) -> str:
    """Options of `read_graph`, as they are typed in a shell."""
    words = []
    for name, value in options.items():
        flags = _READING[name][0].split("/")
        if len(flags) == 2:
            words.append(flags[not value])
            continue
        if name == "where":
            value = [f"{column}={each}" for column, wanted in value.items() for each in _as_typed(wanted)]
        for each in value if isinstance(value, list) else ["none" if value is False else value]:
            words += [flags[0], str(each)]
    return shlex.join(words)


def _as_typed(wanted: object) -> list[object]:
    if isinstance(wanted, tuple):
        return ["..".join("" if end is None else str(end) for end in wanted)]
    return wanted if isinstance(wanted, list) else [wanted]
