"""Commands that find communities: detect, compare, friends and partition."""

from typing import Any

import click
import numpy as np

import explorer
from explorer.cli.common import (
    deliver,
    evidence_option,
    figure_options,
    negatives_option,
    open_graph,
    out_option,
    with_seeds,
)
from explorer.cli.reading import reading_options
from explorer.clustering.methods import TITLES
from explorer.ego.rankers import RANKERS
from explorer.figures.subgraph_map import map_of_subgraph
from explorer.io.parameters import parse_value
from explorer.local.methods import METHODS


def _as_parameters(context: click.Context, option: click.Parameter, given: tuple[str, ...]) -> dict[str, Any]:
    if not all("=" in pair for pair in given):
        raise click.BadParameter("write NAME=VALUE")
    return {name: parse_value(value) for name, value in (pair.split("=", 1) for pair in given)}


parameters_option = click.option(
    "--set",
    "parameters",
    multiple=True,
    metavar="NAME=VALUE",
    callback=_as_parameters,
    help="A parameter of the method.",
)


@click.command()
@click.argument("data")
@with_seeds
@click.option("--method", type=click.Choice(list(METHODS)), default="auto")
@negatives_option
@evidence_option
@parameters_option
@click.option("--random-state", default=0)
@out_option
@figure_options
@reading_options
def detect(
    data: str,
    seeds: tuple[str, ...],
    seed: tuple[str, ...],
    method: str,
    negatives: tuple[str, ...],
    evidence: tuple[str, ...],
    parameters: dict[str, Any],
    random_state: int,
    out: tuple[str, ...],
    reading: dict[str, Any],
) -> None:
    """Find the community of SEEDS."""
    graph = open_graph(data, reading)
    found = explorer.detect(
        graph, seeds + seed, method, negatives=negatives, evidence=evidence, random_state=random_state, **parameters
    )
    click.echo(f"Natural sizes: {', '.join(map(str, found.sizes))}.", err=True)
    deliver(
        found, out, lambda: map_of_subgraph(graph, np.sort(found.rows), method=method, evidence=tuple(found.evidence))
    )


@click.command()
@click.argument("data")
@click.option(
    "--method",
    "-m",
    "methods",
    multiple=True,
    type=click.Choice([*METHODS, "gsbm", "gdcbm"]),
    default=["auto", "asbm", "adcbm", "yl", "bfs"],
)
@click.option("--draws", default=100, help="How many random seeds.")
@evidence_option
@click.option("--random-state", default=0)
@out_option
@reading_options
def compare(
    data: str,
    methods: tuple[str, ...],
    draws: int,
    evidence: tuple[str, ...],
    random_state: int,
    out: tuple[str, ...],
    reading: dict[str, Any],
) -> None:
    """Score methods by F1 on random seeds from the known communities."""
    graph = open_graph(data, reading)
    trials = explorer.evaluate.f1_trials(graph, methods, draws=draws, evidence=evidence, random_state=random_state)
    deliver(explorer.evaluate.leaderboard(trials), out)


@click.command()
@click.argument("data")
@click.argument("observer")
@click.option("--yes", multiple=True, help="Someone in the circle.")
@click.option("--no", multiple=True, help="Someone not in it.")
@click.option("--method", type=click.Choice(list(RANKERS)), default="auto")
@click.option("--test", type=click.Choice(["friends", "view"]), default="friends", help="Whom to rank.")
@out_option
@reading_options
def friends(
    data: str,
    observer: str,
    yes: tuple[str, ...],
    no: tuple[str, ...],
    method: str,
    test: str,
    out: tuple[str, ...],
    reading: dict[str, Any],
) -> None:
    """Rank OBSERVER's friends by how well they fit a circle."""
    deliver(
        explorer.ego_view(open_graph(data, reading), observer).rank(method, positives=yes, negatives=no, test=test), out
    )


@click.command()
@click.argument("data")
@click.option("--method", type=click.Choice(list(TITLES)), default="l1")
@click.option("--k", "-k", type=int, help="The number of groups.  [default: the best by modularity]")
@click.option("--sample", default=800, help="Nodes in the l1-graph's sample.")
@parameters_option
@click.option("--random-state", default=0)
@click.option("--weighted", is_flag=True, help="Use the edge weights, in leiden, louvain or walktrap.")
@click.option("--curve", metavar="FILE", help="Also write modularity against k, beside Leiden.")
@out_option
@figure_options
@reading_options
def partition(
    data: str,
    method: str,
    parameters: dict[str, Any],
    curve: str | None,
    out: tuple[str, ...],
    reading: dict[str, Any],
    **options: Any,
) -> None:
    """Put every node in a group."""
    graph = open_graph(data, reading)
    found = explorer.partition(graph, method, **options, **parameters)
    agreement = "" if found.nmi is None else f", NMI {found.nmi:.4f}"
    click.echo(f"{found.n_groups} groups, modularity {found.modularity:.4f}{agreement}", err=True)
    deliver(found, out, found.map)
    if curve:
        deliver(explorer.modularity_curves(graph, [method, "leiden"], sample=options["sample"]), (curve,))
