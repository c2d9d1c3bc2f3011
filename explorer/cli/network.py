"""Commands on the whole network: overview, path, radius, centrality, recommend and nearest."""

from collections.abc import Callable
from typing import Any

import click

import explorer
from explorer.cli.common import deliver, figure_options, open_graph, out_option, scheduler_option
from explorer.cli.reading import reading_options
from explorer.graph.graph import Graph
from explorer.network.overview import degree_curve
from explorer.network.pictures import map_of_path, map_of_recommendations
from explorer.runtime.cluster import connected


@click.command()
@click.argument("data")
@out_option
@figure_options
@reading_options
def overview(data: str, out: tuple[str, ...], reading: dict[str, Any]) -> None:
    """Size, degrees and components. A picture is the degree plot."""
    graph = open_graph(data, reading)
    deliver(explorer.overview(graph).to_frame(), out, lambda: degree_curve(graph))


@click.command()
@click.argument("data")
@click.argument("start")
@click.argument("end")
@click.option("--any-direction", is_flag=True, help="Go along edges either way.")
@out_option
@figure_options
@reading_options
def path(data: str, start: str, end: str, any_direction: bool, out: tuple[str, ...], reading: dict[str, Any]) -> None:
    """The shortest path from START to END."""
    graph = open_graph(data, reading)
    picture = map_of_path(graph, explorer.shortest_path(graph, start, end, directed=not any_direction))
    click.echo(f"Degrees of separation: {len(picture) - 1}", err=True)
    deliver(picture.to_frame()[["step", "id", "name"]], out, lambda: picture)


@click.command()
@click.argument("data")
@click.option("--of", "node", help="Print this node's eccentricity instead.")
@out_option
@reading_options
def radius(data: str, node: str | None, out: tuple[str, ...], reading: dict[str, Any]) -> None:
    """The radius, diameter and centre of the largest component."""
    graph = open_graph(data, reading)
    if node is not None:
        click.echo(explorer.eccentricity(graph, node))
    else:
        found = explorer.radius(graph)
        deliver(found.to_frame().assign(radius=found.radius, diameter=found.diameter), out)


@click.command()
@click.argument("data")
@click.argument("members", nargs=-1)
@click.option("--around", multiple=True, help="Measure the community of this seed.")
@click.option("--leaders", is_flag=True, help="List only who leads by each measure.")
@out_option
@reading_options
def centrality(
    data: str,
    members: tuple[str, ...],
    around: tuple[str, ...],
    leaders: bool,
    out: tuple[str, ...],
    reading: dict[str, Any],
) -> None:
    """Centralities among MEMBERS, or everyone."""
    graph = open_graph(data, reading)
    table = explorer.centrality(graph, [*members, *(explorer.detect(graph, around) if around else ())] or None)
    deliver(explorer.leaders(table) if leaders else table, out)


def _for_everyone(
    function: Callable[..., object], graph: Graph, out: tuple[str, ...], scheduler: str | None, **options: Any
) -> None:
    if len(out) != 1:
        raise click.UsageError("Name a USER, or one --out file (.csv or .parquet) for all users.")
    with connected(scheduler) as client:
        function(graph, out[0], client=client, **options)
    click.echo(f"Wrote {out[0]}", err=True)


@click.command()
@click.argument("data")
@click.argument("user", required=False)
@click.option("--size", "--top", "size", default=5, help="How many for each user.")
@click.option("--method", type=click.Choice(["mutual", "adamic_adar", "ppr"]), default="mutual")
@out_option
@scheduler_option
@figure_options
@reading_options
def recommend(
    data: str, user: str | None, out: tuple[str, ...], scheduler: str | None, reading: dict[str, Any], **options: Any
) -> None:
    """Recommend friends to USER, or to all users."""
    graph = open_graph(data, reading)
    if user is None:
        _for_everyone(explorer.recommend_all, graph, out, scheduler, **options)
    else:
        found = explorer.recommend(graph, user, **options)
        deliver(found, out, (lambda: map_of_recommendations(graph, found)) if len(found) else None)


@click.command()
@click.argument("data")
@click.argument("user", required=False)
@click.option("--size", default=50, help="Members of each community.")
@click.option("--strangers", is_flag=True, help="Admit people who share no friend, as the report does.")
@out_option
@scheduler_option
@reading_options
def nearest(
    data: str, user: str | None, out: tuple[str, ...], scheduler: str | None, reading: dict[str, Any], **options: Any
) -> None:
    """The nearest-50 community of USER with its centralities, or of all users with its leaders."""
    graph = open_graph(data, reading)
    if user is None:
        _for_everyone(explorer.nearest_all, graph, out, scheduler, **options)
    else:
        found = explorer.detect(graph, [user], "nearest", **options)
        for note in found.notes:
            click.echo(note, err=True)
        deliver(explorer.centrality(graph, found), out)
