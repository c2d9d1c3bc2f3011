"""A map, or several side by side, as one interactive HTML file, which needs no network and no kernel."""

import base64
import hashlib
import json
from collections.abc import Callable, Mapping
from html import escape
from pathlib import Path
from typing import Any

import numpy as np

from explorer.figures.aligned import AlignedMaps
from explorer.figures.map_data import MapData
from explorer.figures.options import FigureOptions
from explorer.figures.panels import Panel
from explorer.figures.provenance import wording_of
from explorer.figures.scene import as_text, edges_for_browser, scene_of
from explorer.io.write import printable

STATIC = Path(__file__).parent / "static"
_HEADINGS = {
    "member": "In the list",
    "score": "Score",
    "followers": "Links",
    "members": "Members",
    "step": "Step",
    "chosen_by": "Chosen by",
}
_MOST_ATTRIBUTES = 12
_PAGE = """<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
  content="default-src 'none'; style-src 'unsafe-inline'; script-src '{digest}'">
<title>{title}</title>
<style>{style}</style>
</head>
<body>
<noscript>This map needs JavaScript.</noscript>
<script type="application/json" id="map">{data}</script>
<script>{script}</script>
</body>
</html>
"""


def page_bytes(shown: MapData | AlignedMaps, options: FigureOptions) -> bytes:
    """A node's key is its row of the table, and so the same in each map."""
    if isinstance(shown, AlignedMaps):
        panels, wording, everyone, table = shown.panels, shown.wording, shown.references, _table_of_several(shown)
    else:
        panels, wording, everyone, table = [Panel(shown)], wording_of(shown), shown.references, _table_of(shown)
    keys = {account: key for key, account in enumerate(everyone)}
    title, *words = wording.under(options)
    data = {"title": title, "words": words, "scenes": [_scene(panel, keys) for panel in panels], "table": table}
    script = "\n".join((STATIC / name).read_text(encoding="utf-8") for name in ("drawing.js", "page.js"))
    return _PAGE.format(
        title=escape(printable(title or "Community map")),
        digest="sha256-" + base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        style=(STATIC / "page.css").read_text(encoding="utf-8"),
        data=printable(json.dumps(data, ensure_ascii=False, separators=(",", ":"))).replace("<", "\\u003c"),
        script=script,
    ).encode()


def _facts(picture: MapData) -> dict[str, list]:
    headings = dict(_HEADINGS)
    if picture.graph is None or (picture.graph.directed and not picture.graph.bipartite):
        headings["followers"] = "Followers"
    facts = {heading: picture.columns[name].tolist() for name, heading in headings.items() if name in picture.columns}
    return {"Group": picture.columns["group_name"].tolist(), **facts}


def _scene(panel: Panel, keys: Mapping[str, int]) -> dict[str, Any]:
    changes = {word: [keys[account] for account in accounts] for word, accounts in panel.changes.items()}
    about = {"name": panel.name, "summary": panel.summary, "remark": panel.remark, "changes": changes}
    if (picture := panel.picture) is None:
        return {"nodes": [], "edges": [], "legend": [], "kinds": [], **about}
    own = np.array([keys[account] for account in picture.references])
    return {**scene_of(picture, own, _facts(picture)), "edges": edges_for_browser(picture, own), **about}


def _table_of(picture: MapData) -> list[dict]:
    table = [_column("Account", list(picture.names), str)]
    table += [_column(name, values, as_text) for name, values in _facts(picture).items()]
    if picture.nodes.attributes is not None and not picture.group_sizes:
        attributes = picture.nodes.attributes.take(picture.rows).to_pydict()
        table += [_column(name, values, str) for name, values in list(attributes.items())[:_MOST_ATTRIBUTES]]
    return table


def _table_of_several(shown: AlignedMaps) -> list[dict]:
    ticks = [_column(name, np.where(is_in, "✓", "").tolist(), str) for name, is_in in shown.membership.items()]
    return [_column("Account", list(shown.names), str), *ticks]


def _column(name: str, values: list, spell: Callable[[object], str]) -> dict:
    is_numeric = all(isinstance(value, int | float | None) and not isinstance(value, bool) for value in values)
    return {"name": name, "numeric": is_numeric, "cells": ["" if value is None else spell(value) for value in values]}
