"""The index file."""

from dataclasses import asdict, replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa

from explorer.graph import ids as id_columns
from explorer.graph.nodes import Nodes
from explorer.graph.report import BadLine, Report
from explorer.runtime.files import PathLike
from explorer.sketch.build import Settings, Sketches
from explorer.sketch.container import damaged, read_arrays, write_arrays

if TYPE_CHECKING:
    from explorer.sketch.index import Index

VERSION = 1


def table_bytes(table: pa.Table) -> np.ndarray:
    sink = pa.BufferOutputStream()
    with pa.ipc.new_file(sink, table.schema) as writer:
        writer.write_table(table.combine_chunks())
    return np.frombuffer(sink.getvalue(), np.uint8)


def table_from(data: np.ndarray) -> pa.Table:
    table = pa.ipc.open_file(pa.py_buffer(data)).read_all()
    table.validate()
    return table


def report_from(fields: dict[str, Any]) -> Report:
    return replace(Report(**fields), bad_lines=[BadLine(*bad) for bad in fields["bad_lines"]])


def save_index(index: "Index", path: PathLike) -> None:
    nodes = index.nodes
    who = {"id": nodes.keys} if nodes.names is None else {"id": nodes.keys, "name": nodes.names}
    arrays = {
        "accounts": table_bytes(pa.table(who)),
        **({} if nodes.attributes is None else {"attributes": table_bytes(nodes.attributes)}),
        "followers": nodes.popularity.astype(np.int64),
        "followers_exact": index.counts_exact,
        "signatures": index.signatures,
        "links": index.links,
    }
    about = {
        "settings": asdict(index.settings),
        "first_column_accounts": nodes.split,
        "audience": index.audience,
        "graph": index.graph_fingerprint,
        "report": asdict(index.report),
    }
    write_arrays(path, "index", VERSION, about, arrays)


def load_index(path: PathLike, verify: bool) -> tuple[Sketches, np.ndarray, Report, dict[str, Any]]:
    """The sketches, the band tables, the import report, and the values that would be slow to work out again."""
    about, arrays = read_arrays(path, "index", VERSION, verify=verify)
    try:
        settings, who = Settings(**about["settings"]), table_from(arrays["accounts"])
        keys = who["id"].chunk(0)
        nodes = Nodes(
            keys.to_numpy() if keys.type == pa.int64() else id_columns.as_text(keys),
            arrays["followers"],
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
        known = {"audience": about["audience"], "graph_fingerprint": about["graph"]}
        sketches = Sketches(nodes, arrays["signatures"], arrays["followers_exact"], settings)
        return sketches, arrays["links"], report_from(about["report"]), known
    except (KeyError, TypeError, ValueError, IndexError, OSError, pa.ArrowException) as error:
        raise damaged(path, str(error)) from None
