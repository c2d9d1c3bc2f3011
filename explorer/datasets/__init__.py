"""Example graphs: a generated follower network, Zachary's karate club, and real data sets.

>>> load("karate").n_edges
78
"""

from collections.abc import Callable
from dataclasses import replace

from explorer.datasets.catalogue import CATALOGUE
from explorer.datasets.fetch import is_local, load_real
from explorer.datasets.generated import generated
from explorer.datasets.karate import karate
from explorer.datasets.lfr import lfr
from explorer.errors import check_choice
from explorer.graph.graph import Graph

__all__ = ["available", "generated", "is_local", "karate", "lfr", "load"]
_EMBEDDED = {
    "generated": "Generated follower network (6,000 accounts; not real people)",
    "karate": "Zachary's karate club (34 members)",
}


def available() -> dict[str, str]:
    """The data sets that `load` can open on this machine.

    Returns
    -------
    dict[str, str]
        A line on each, by name.

    Examples
    --------
    >>> import explorer as ex
    >>> ex.datasets.available()["karate"]
    "Zachary's karate club (34 members)"
    """
    real = {
        name: entry.title + ("" if is_local(name) else " [download]")
        for name, entry in CATALOGUE.items()
        if entry.can_download or is_local(name)
    }
    return _EMBEDDED | real


def load(name: str = "generated") -> Graph:
    """Open a data set. A real one comes from the folder ``EXPLORER_DATA``, or else is downloaded once and checked.

    Parameters
    ----------
    name
        One of `available`.

    Returns
    -------
    Graph
        Its ``report.credit`` names who made the data.

    Examples
    --------
    >>> import explorer as ex
    >>> ex.datasets.load("karate").n_edges
    78
    """
    name = check_choice("data set", name, [*_EMBEDDED, *CATALOGUE])
    makers: dict[str, Callable[[], Graph]] = {"generated": generated, "karate": karate}
    graph = makers[name]() if name in makers else load_real(name)
    return replace(graph, origin={"dataset": name})
