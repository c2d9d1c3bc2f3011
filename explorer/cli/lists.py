"""``community-explorer lists``: the lists of a project."""

import sys
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any

import click

from explorer.cli.common import check_outputs, deliver, evidence_option, open_graph, out_option
from explorer.cli.reading import reading_options
from explorer.errors import InputError, and_more, plural
from explorer.graph.graph import Graph
from explorer.local.methods import unpack
from explorer.project.account_list import AccountList
from explorer.project.project import Project
from explorer.sketch.index import Index
from explorer.sketch.stored.container import is_array_file


@click.group()
def lists() -> None:
    """Make, answer, manage and export the lists of a project.

    A project remembers its data. Give --data to start one, or when the data has moved.
    """


def _on_a_project(command: Callable[..., None]) -> Callable[..., None]:
    """Gives the command its `project`, opened from PROJECT, --data and the reading options."""

    @wraps(command)
    def opened(project: str, data: str | None, reading: dict[str, Any], **given: Any) -> None:
        if not Path(project).exists() and command.__name__ not in ("add", "import_list"):
            raise InputError(f"There is no project at {project}. Start one with: community-explorer lists add.")
        source: Graph | Index | None = None
        if data is not None:
            source = Index.open(data) if is_array_file(data) else open_graph(data, reading)
        command(Project(project, source), **given)

    data_option = click.option("--data", metavar="DATA", help="By default, the data that it was last used with.")
    return click.argument("project")(data_option(reading_options(opened)))


def _tell_of(chosen: AccountList) -> None:
    click.echo(repr(chosen), err=True)
    if missing := chosen.missing:
        click.echo(f"Missing from the data: {and_more(list(map(str, missing)), 20)}.", err=True)


@lists.command()
@_on_a_project
def show(project: Project) -> None:
    """Print a table of the lists."""
    deliver(project.to_frame(), ())
    if deleted := project.deleted:
        click.echo(f"Deleted: {and_more(deleted[::-1], 20)}.", err=True)


@lists.command()
@_on_a_project
@click.argument("name")
@click.argument("seeds", nargs=-1)
@evidence_option
def add(project: Project, name: str, seeds: tuple[str, ...], evidence: tuple[str, ...]) -> None:
    """Start a list from SEEDS."""
    _tell_of(project.add(name, seeds, evidence=evidence))


@lists.command()
@_on_a_project
@click.argument("name")
@click.argument("word", type=click.Choice(["yes", "no", "skip", "none"]))
@click.argument("accounts", nargs=-1, required=True)
def answer(project: Project, name: str, word: str, accounts: tuple[str, ...]) -> None:
    """Say whether ACCOUNTS belong. 'none' takes answers back, and - reads a pasted list."""
    given: list[Any] = list(accounts)
    if accounts == ("-",):
        nodes = unpack(project.data)[2]
        rows, unmatched = nodes.match(sys.stdin.read())
        if unmatched:
            raise InputError(f"These match no account, or several: {and_more(unmatched, 20)}. Nothing was answered.")
        given = nodes.ids_at(rows)
    project[name].answer(given, None if word == "none" else word)
    _tell_of(project[name])


@lists.command()
@_on_a_project
@click.argument("name")
def undo(project: Project, name: str) -> None:
    """Take back the last answer."""
    click.echo(f"Took back {plural(len(project[name].undo()), 'answer')}.", err=True)


@lists.command()
@_on_a_project
@click.argument("name")
@click.argument("account")
def why(project: Project, name: str, account: str) -> None:
    """Say why ACCOUNT is in the list, or missing from it."""
    click.echo(project[name].why(account))


@lists.command()
@_on_a_project
@click.argument("name")
@click.argument("new_name")
def rename(project: Project, name: str, new_name: str) -> None:
    """Give a list another name."""
    project[name].rename(new_name)


@lists.command()
@_on_a_project
@click.argument("name")
@click.argument("new_name")
def copy(project: Project, name: str, new_name: str) -> None:
    """Make a copy of a list."""
    _tell_of(project[name].copy(new_name))


@lists.command()
@_on_a_project
@click.argument("name")
def update(project: Project, name: str) -> None:
    """Keep the members that the model gives now. Until the next update, only your answers change them."""
    project[name].update()
    click.echo(f"Kept {plural(len(project[name].community), 'account')}.", err=True)


@lists.command()
@_on_a_project
@click.argument("name")
def delete(project: Project, name: str) -> None:
    """Delete a list. 'undelete' brings it back."""
    project.delete(name)


@lists.command()
@_on_a_project
@click.argument("name", required=False)
def undelete(project: Project, name: str | None) -> None:
    """Bring back a deleted list; by default, the last."""
    _tell_of(project.undelete(name))


@lists.command("import")
@_on_a_project
@click.argument("file")
@click.option("--name", help="By default, the file's name.")
def import_list(project: Project, file: str, name: str | None) -> None:
    """Make a list from FILE: ids or names, a table of answers, or an exported list."""
    _tell_of(project.import_list(file, name))


@lists.command()
@_on_a_project
@click.argument("name")
@click.option("--answers", is_flag=True, help="Your seeds, answers and notes, in place of the members.")
@out_option
def export(project: Project, name: str, answers: bool, out: tuple[str, ...]) -> None:
    """Print a list's members, or write them to a file."""
    check_outputs(unpack(project.data)[2].inputs)
    _tell_of(project[name])
    deliver(project[name].answers_frame() if answers else project[name].to_frame(), out)
