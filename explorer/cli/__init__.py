"""The ``community-explorer`` command."""

from importlib import import_module

import click

from explorer.graph.errors import InputError
from explorer.version import __version__

_MODULES = {
    "lab": ["lab"],
    "crawl": ["crawl"],
    "sketch": ["info", "index", "merge", "expand", "cover"],
    "communities": ["friends", "detect", "compare", "partition"],
    "network": ["overview", "path", "radius", "centrality", "recommend", "nearest"],
}
_COMMANDS = {name: module for module, names in _MODULES.items() for name in names}


class _Commands(click.Group):
    def list_commands(self, context: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, context: click.Context, name: str) -> click.Command | None:
        return getattr(import_module(f"explorer.cli.{_COMMANDS[name]}"), name) if name in _COMMANDS else None

    def invoke(self, context: click.Context) -> object:
        try:
            return super().invoke(context)
        except InputError as error:
            raise click.ClickException(str(error)) from None


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "show_default": True})
@click.version_option(__version__)
def main() -> None:
    """Find who belongs with a few seed accounts.

    DATA is a file, folder or glob, a saved index where one will do, or the name of a data set such as 'generated'.
    """
