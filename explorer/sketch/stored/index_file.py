"""The index file."""

from dataclasses import asdict
from pathlib import Path

import numpy as np
import pyarrow as pa

from explorer.graph import ids as id_columns
from explorer.graph.nodes import Nodes
from explorer.graph.report import Report
from explorer.graph.types import PathLike
from explorer.runtime.arrays import frozen
from explorer.runtime.files import check_not_an_input
from explorer.sketch.index_data import IndexData, Stored
from explorer.sketch.settings import Settings, Sketches
from explorer.sketch.stored.container import Pieces, damaged, read_arrays, table_bytes, table_from, write_arrays

VERSION = 2  # of a compact index. A full one is still written as 1, so that any release opens it
_LARGE = ("signatures", "links")  # any value in them is safe to use, so they are not read on opening


def save_index(index: IndexData, path: PathLike) -> None:
    stored = Stored(index.audience, index.graph_fingerprint)
    write_index(
        path, index.nodes, index.counts_exact, index.settings, index.signatures, index.links, index.report, stored
    )


def write_index(
    path: PathLike,
    nodes: Nodes,
    counts_exact: np.ndarray,
    settings: Settings,
    signatures: np.ndarray | Pieces,
    links: np.ndarray | Pieces,
    report: Report,
    stored: Stored,
) -> None:
    check_not_an_input(path, nodes.inputs)
    who = {"id": nodes.keys} if nodes.names is None else {"id": nodes.keys, "name": nodes.names}
    arrays = {
        "accounts": table_bytes(pa.table(who)),
        **({} if nodes.attributes is None else {"attributes": table_bytes(nodes.attributes)}),
        "followers": nodes.popularity.astype(np.int64),
        "followers_exact": counts_exact,
        "signatures": signatures,
        "links": links,
    }
    about = {
        "settings": asdict(settings),
        "first_column_accounts": nodes.split,
        "audience": stored.audience,
        "graph": stored.graph_fingerprint,
        "report": report.stored(),
    }
    write_arrays(path, "index", VERSION if signatures.dtype == np.uint16 else 1, about, arrays)


def load_index(path: PathLike, verify: bool) -> tuple[Sketches, np.ndarray, Report, Stored]:
    """The sketches, the band tables, the import report, and the values that would be slow to work out again."""
    about, arrays, mapped = read_arrays(path, "index", VERSION, verify=verify, unread=_LARGE)
    try:
        settings, who = Settings(**about["settings"]), table_from(arrays["accounts"])
        keys = who["id"].chunk(0)
        nodes = Nodes(
            keys.to_numpy() if keys.type == pa.int64() else id_columns.as_text(keys),
            frozen(arrays["followers"].copy()),
            about["first_column_accounts"],
            who["name"].chunk(0) if "name" in who.column_names else None,
            table_from(arrays["attributes"]) if "attributes" in arrays else None,
        )
        n = len(nodes)
        shapes = {
            "signatures": (n, settings.hashes),
            "links": (n, settings.bands),
            "followers": (n,),
            "followers_exact": (n,),
        }
        if any(arrays[name].shape != shape for name, shape in shapes.items()):
            raise ValueError("its arrays do not match its settings")
        signature_type = np.uint16 if about["version"] == 2 else np.uint32
        types = {"signatures": signature_type, "links": np.int32, "followers": np.int64, "followers_exact": bool}
        if any(arrays[name].dtype != kind for name, kind in types.items()) or nodes.split not in range(n + 1):
            raise ValueError("its header does not match its arrays")
        if set(arrays) - {*types, "accounts", "attributes"} or (
            nodes.attributes is not None and len(nodes.attributes) != n
        ):
            raise ValueError("its attributes do not match its accounts")
        Settings.checked(
            *(getattr(settings, name) for name in ("hashes", "bands", "rows", "random_state", "min_followers", "sets"))
        )
        stored = Stored(about["audience"], about["graph"], Path(path).expanduser().absolute(), mapped)
        sketches = Sketches(nodes, arrays["signatures"], arrays["followers_exact"].copy(), settings)
        return sketches, arrays["links"], Report.from_stored(about["report"]), stored
    except (KeyError, TypeError, ValueError, IndexError, OSError, pa.ArrowException) as error:
        raise damaged(path, str(error)) from None
