"""One map of a figure or a page, with what is said about it there."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from explorer.figures.map_data import MapData
from explorer.graph.copying import ReadOnly


class Panel(NamedTuple):
    """A map that stands alone has no `name`. `picture` is None where there is nothing to draw, and `remark` says why.

    `changes` holds the accounts that joined, left and stayed since the panel before, each by `id_reference`.
    """

    picture: MapData | None
    name: str = ""
    summary: str = ""
    remark: str = ""
    changes: Mapping[str, Sequence[str]] = ReadOnly()


def pictures_of(panels: Sequence[Panel]) -> list[MapData]:
    return [panel.picture for panel in panels if panel.picture is not None]
