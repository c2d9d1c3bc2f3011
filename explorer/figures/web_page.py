"""A map as one interactive HTML file, which needs no network and no kernel."""

import base64
import hashlib
import json
from collections.abc import Callable
from html import escape
from pathlib import Path

import numpy as np

from explorer.figures.map_data import MapData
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


def page_bytes(picture: MapData) -> bytes:
    keys, headings = np.arange(len(picture)), dict(_HEADINGS)
    if picture.graph is None or (picture.graph.directed and not picture.graph.bipartite):
        headings["followers"] = "Followers"
    facts = {"Group": picture.columns["group_name"].tolist()}
    facts |= {heading: picture.columns[name].tolist() for name, heading in headings.items() if name in picture.columns}
    attributes = (
        {}
        if picture.nodes.attributes is None or picture.group_sizes
        else picture.nodes.attributes.take(picture.rows).to_pydict()
    )
    table = [
        _column("Account", list(picture.names), str),
        *(_column(name, values, as_text) for name, values in facts.items()),
    ]
    table += [_column(name, values, str) for name, values in list(attributes.items())[:_MOST_ATTRIBUTES]]
    title = printable(picture.title or "Community map")
    data = {**scene_of(picture, keys, facts), "edges": edges_for_browser(picture, keys), "title": title, "table": table}
    script = "\n".join((STATIC / name).read_text(encoding="utf-8") for name in ("drawing.js", "page.js"))
    return _PAGE.format(
        title=escape(title),
        digest="sha256-" + base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        style=(STATIC / "page.css").read_text(encoding="utf-8"),
        data=printable(json.dumps(data, ensure_ascii=False, separators=(",", ":"))).replace("<", "\\u003c"),
        script=script,
    ).encode()


def _column(name: str, values: list, spell: Callable[[object], str]) -> dict:
    is_numeric = all(isinstance(value, int | float | None) and not isinstance(value, bool) for value in values)
    return {"name": name, "numeric": is_numeric, "cells": ["" if value is None else spell(value) for value in values]}
