"""The ``community-explorer`` command."""

import warnings
from importlib import import_module

import click

from explorer.cli.reading import as_flags
from explorer.errors import InputError, WeightsIgnored
from explorer.graph.questions import GuessWarning, Question
from explorer.version import __version__

_MODULES = {
    "lab": ["lab"],
    "lists": ["lists"],
    "crawl": ["crawl"],
    "sketch": ["info", "index", "merge", "expand", "cover"],
    "communities": ["friends", "detect", "compare", "partition"],
    "network": ["overview", "path", "radius", "centrality", "recommend", "nearest"],
}
_COMMANDS = {name: module for module, names in _MODULES.items() for name in names}


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    text = message.args[0].worded(as_flags) if isinstance(message, GuessWarning) else message
    click.echo(f"Warning: {text}", err=True)


class _Commands(click.Group):
    def list_commands(self, context: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, context: click.Context, name: str) -> click.Command | None:
        return getattr(import_module(f"explorer.cli.{_COMMANDS[name]}"), name) if name in _COMMANDS else None

    def invoke(self, context: click.Context) -> object:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("always", GuessWarning)
                warnings.simplefilter("always", WeightsIgnored)
                warnings.showwarning = _show_warning
                return super().invoke(context)
        except Question as question:
            raise click.ClickException(question.doubt.worded(as_flags)) from None
        except InputError as error:
            raise click.ClickException(str(error)) from None


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "show_default": True})
@click.version_option(__version__)
def main() -> None:
    """Find who belongs with a few seed accounts.

    DATA is a file, folder or glob, a saved index where one will do, or the name of a data set such as 'generated'.
    """
