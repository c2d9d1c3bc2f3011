"""Finding a real data set on this machine, or downloading it with a checksum."""

import os
import sys
from pathlib import Path

from explorer.datasets.catalogue import CATALOGUE
from explorer.datasets.downloads import DOWNLOADS, HOST
from explorer.errors import InputError
from explorer.graph.graph import Graph
from explorer.io.read import read_graph
from explorer.runtime import progress


def _local(path: str) -> Path | None:
    folder = os.environ.get("EXPLORER_DATA")
    file = Path(folder or "").expanduser() / path
    return file if folder and file.is_file() else None


def is_local(name: str) -> bool:
    """Whether a real data set is at hand, so that it needs no download.

    Parameters
    ----------
    name
        Its name, as in `available`.

    Returns
    -------
    bool
        True if it is in the folder ``EXPLORER_DATA``.

    Examples
    --------
    >>> import explorer as ex
    >>> if ex.datasets.is_local("dolphins"):
    ...     dolphins = ex.datasets.load("dolphins")
    """
    return name in CATALOGUE and all(map(_local, CATALOGUE[name].files.values()))


def _download(path: str) -> Path:
    import pooch

    address, checksum = DOWNLOADS[path]
    url = f"{os.environ.get('EXPLORER_MIRROR', HOST).rstrip('/')}/{address}"
    cache = Path(os.environ.get("EXPLORER_CACHE") or pooch.os_cache("community-explorer"))
    folder, name = cache / Path(path).parent, address.rpartition("/")[2]
    progress.announce(f"Fetching {name}")
    try:
        return Path(pooch.retrieve(url, f"sha256:{checksum}", name, folder))
    except ValueError:
        raise InputError(f"{url} does not match its checksum, so it was not kept. Try again later.") from None
    except OSError as error:
        raise InputError(f"Could not download {url} ({error}). Offline, put it at $EXPLORER_DATA/{path}.") from None


def load_real(name: str) -> Graph:
    """A data set of the catalogue, from the local folder or else downloaded."""
    entry = CATALOGUE[name]
    if not is_local(name):
        if not entry.can_download:
            wanted = ", ".join(entry.files.values())
            raise InputError(f"{name} has no pinned download. Set EXPLORER_DATA to a folder that holds {wanted}.")
        print(f"{entry.title}. Credit: {entry.credit}.", file=sys.stderr)
    files = {argument: _local(path) or _download(path) for argument, path in entry.files.items()}
    observer = files.pop("observer", None)
    graph = read_graph(**{**files, **entry.options})
    graph.report.source, graph.report.credit = name, entry.credit
    if observer:
        graph.report.observer = observer.read_text().strip()
        graph.report.note(f"This is the view of {graph.report.observer}.")
    return graph
