"""Commands on the index: index, expand, cover and info."""

from collections.abc import Callable
from functools import reduce
from pathlib import Path
from typing import Any

import click

import explorer
from explorer.cli.common import (
    check_outputs,
    deliver,
    evidence_option,
    figure_options,
    is_dataset,
    negatives_option,
    open_graph,
    open_index,
    out_option,
    scheduler_option,
    with_seeds,
)
from explorer.cli.reading import reading_options
from explorer.crawler.store import merge_crawls
from explorer.errors import InputError
from explorer.local.methods import METHODS
from explorer.runtime.cluster import connected
from explorer.runtime.files import check_not_an_input
from explorer.sketch.stored.container import is_array_file


def _check_index_or_new(out: str) -> None:
    if Path(out).exists() and not is_array_file(out):
        raise InputError(f"{out} exists and is not an index, so it is not written over. Choose another name.")


def hashing_options(command: Callable[..., None]) -> Callable[..., None]:
    for option in (
        click.option(
            "--sets",
            type=click.Choice(["followers", "following", "both"]),
            default="followers",
            help="What to compare.",
        ),
        click.option("--random-state", default=0, help="Fixes the hash functions."),
        click.option("--min-followers", default=1, help="Leave out accounts with fewer."),
        click.option("--bands", type=int, help="LSH bands.  [default: half the hashes]"),
        click.option("--hashes", default=1000, help="Slots in a signature."),
    ):
        command = option(command)
    return command


@click.command()
@click.argument("data")
@with_seeds
@out_option
@click.option("--size", type=int, help="The most accounts to add.  [default: 100]")
@click.option(
    "--method", type=click.Choice(list(METHODS), case_sensitive=False), help="[default: ms, or auto with --evidence]"
)
@negatives_option
@evidence_option
@click.option("--threshold", default=0.0, help="Stop below this similarity, or auto's confidence.")
@click.option("--coverage", type=float, help="Stop at this share of the audience.")
@click.option("--exclude", multiple=True, help="Leave this account out.")
@click.option("--exact", is_flag=True, help="Score on the graph's own sets.")
@click.option("--grouping", type=click.Choice(["walktrap", "leiden"]), default="walktrap")
@click.option("--edge-threshold", default=0.0, help="Hide weaker edges.")
@click.option("--weighted", is_flag=True, help="Use the edge weights.")
@hashing_options
@figure_options
@reading_options
def expand(
    data: str,
    seeds: tuple[str, ...],
    seed: tuple[str, ...],
    out: tuple[str, ...],
    reading: dict[str, Any],
    **options: Any,
) -> None:
    """Rank the accounts that belong with SEEDS, or draw their map.

    Prints the ranking as CSV. --out writes the map: .svg .pdf .png .html, .csv .xlsx .parquet, .graphml .gexf.
    """
    building = {name: options.pop(name) for name in ("hashes", "bands", "min_followers", "sets", "weighted")}
    drawing = {name: options.pop(name) for name in ("grouping", "edge_threshold")}
    options["method"] = options["method"] or ("auto" if options["evidence"] else "ms")
    opened: Any
    if METHODS[options["method"]].needs_index:
        opened = open_index(data, reading, random_state=options.pop("random_state"), **building)
    elif options.pop("exact"):
        raise click.UsageError("--exact is for the methods ms and ac.")
    else:
        opened = explorer.Index.open(data) if is_array_file(data) else open_graph(data, reading)
    if options["size"] is None and not options["threshold"] and options["coverage"] is None:
        options["size"] = 100
    query = explorer.community_map if out else explorer.expand
    deliver(query(opened, seeds + seed, **options, **(drawing if out else {})), out)


@click.command()
@click.argument("data")
@click.option("--share", default=0.5, help="The share of the audience to reach.")
@out_option
@hashing_options
@reading_options
def cover(data: str, share: float, out: tuple[str, ...], reading: dict[str, Any], **hashing: Any) -> None:
    """List a few accounts that together reach a share of the audience."""
    deliver(open_index(data, reading, **hashing).cover(share), out)


@click.command()
@click.argument("data")
@click.option("--search", help="List the accounts that match this name.")
@click.option("--edges", is_flag=True, help="Print the edges as CSV.")
@reading_options
def info(data: str, search: str | None, edges: bool, reading: dict[str, Any]) -> None:
    """Say how a file is read and what is dropped, or check a saved index."""
    if edges:
        deliver(open_graph(data, reading).edge_frame(), ())
        return
    opened = explorer.Index.open(data, verify=True) if is_array_file(data) else open_graph(data, reading)
    if search is not None:
        deliver(opened.search(search), ())
    else:
        click.echo(f"{opened!r}\n{opened.report!r}")


@click.command()
@click.argument("data", nargs=-1, required=True)
@click.option("--out", "-o", metavar="FILE", help="Where to write the index.  [default: the last argument]")
@click.option("--unique-rows", is_flag=True, help="Promise that no row repeats, which makes all counts exact.")
@click.option(
    "--memory", type=float, metavar="GB", help="Refuse a full index that needs more; build a compact one within it."
)
@click.option(
    "--compact", is_flag=True, help="Write a query-only index, a third of the size. DATA may be a full index."
)
@click.option("--add-to", metavar="INDEX", help="Start from this index, with its settings.")
@scheduler_option
@hashing_options
@reading_options
def index(
    data: tuple[str, ...],
    out: str | None,
    memory: float | None,
    compact: bool,
    add_to: str | None,
    scheduler: str | None,
    reading: dict[str, Any],
    **options: Any,
) -> None:
    """Stream edge files into an index and save it. An interrupted build resumes when it is run again."""
    if out is None:
        *rest, out = data
        data = tuple(rest)
        if not data or (Path(out).exists() and not is_array_file(out)):
            raise click.UsageError("Say where to write the index, as in --out my.index.")
    _check_index_or_new(out)
    is_saved = False
    if add_to:
        if compact:
            check_not_an_input(out, [add_to])
        built = explorer.Index.open(add_to).add(data, **reading)
    elif compact and len(data) == 1 and is_array_file(data[0]):
        check_not_an_input(out, data)
        built = explorer.Index.open(data[0])
    elif is_dataset(data[0]):
        options.pop("unique_rows")
        built = explorer.Index.build(open_graph(data[0], reading), **options)
    else:
        is_saved, most_bytes = True, int(memory * 1e9) if memory else None
        with connected(scheduler) as client:
            built = explorer.Index.from_file(
                data, client=client, memory=most_bytes, compact=compact, out=out, **options, **reading
            )
    if not is_saved:
        built = built.compact() if compact else built
        built.save(out)
    click.echo(f"{built.report!r}\nWrote {out}: {built!r}", err=True)


@click.command()
@click.argument("indexes", nargs=-1, required=True)
@click.option("--out", "-o", required=True, metavar="FILE", help="Where to write the result.")
def merge(indexes: tuple[str, ...], out: str) -> None:
    """Merge saved indexes, or the folders of crawls."""
    if all(Path(path).is_dir() for path in indexes):
        click.echo(repr(merge_crawls(indexes, out)), err=True)
        return
    check_outputs(indexes)
    _check_index_or_new(out)
    merged = reduce(explorer.Index.merge, map(explorer.Index.open, indexes))
    merged.save(out)
    click.echo(f"Wrote {out}: {merged!r}", err=True)
