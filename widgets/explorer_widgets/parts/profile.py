"""What a person needs in order to judge an account: its name, bio and attributes, and where its profile is."""

import re
from typing import Any
from urllib.parse import urlsplit

from explorer.errors import shorten
from explorer.graph.nodes import Nodes, holds_vectors, is_prose

_MOST_ATTRIBUTES, _LONGEST_BIO = 12, 600
_ADDRESS = re.compile(r"https?://[^\s/@]+(/\S*)?", re.I)
_NOT_A_PROFILE = re.compile(r"image|photo|picture|avatar|banner|thumb", re.I)
# By a column's heading: what its values look like, and the address that they stand for.
_SERVICES = (
    (r"(twitter|x)[ _]?(name|handle|username)|screen[ _]?name", r"@?(\w{1,15})", "https://x.com/{0}"),
    (r"twitter[ _]?id", r"(\d+)", "https://x.com/i/user/{0}"),
    (r"facebook[ _]?id", r"(\d+)", "https://www.facebook.com/{0}"),
    (r"instagram[ _]?(name|handle|username)", r"@?([\w.]{1,30})", "https://www.instagram.com/{0}"),
    (r"github[ _]?(name|login|username)", r"@?([\w-]{1,39})", "https://github.com/{0}"),
    (r"id|did", r"(did:plc:[a-z0-9]+)", "https://bsky.app/profile/{0}"),
    (r"acct|handle", r"@?(\w[\w.-]*)@((?:[a-z0-9-]+\.)+[a-z]{2,})", "https://{1}/@{0}"),
)


def profile_of(nodes: Nodes, row: int) -> dict[str, Any]:
    name, node = nodes.names_at([row])[0], str(nodes.ids_at([row])[0])
    values = {heading: str(value) for heading, value in nodes.attributes_at([row])[0].items()}
    link, linked_by = _link({**values, "id": node})
    columns = {heading: nodes.attribute(heading).slice(0, 1000) for heading in list(values)[: 3 * _MOST_ATTRIBUTES]}
    prose = [heading for heading, column in columns.items() if is_prose(heading, column)]
    others = [
        (heading, shorten(values[heading], 60))
        for heading, column in columns.items()
        if heading not in (*prose, linked_by) and values[heading] != name and not holds_vectors(column)
    ]
    others.sort(key=lambda pair: bool(re.search(r"(^|[ _])id$", pair[0], re.I)))  # nobody judges by an id
    return {
        "name": name,
        "link": link,
        "bio": shorten(" · ".join(values[heading] for heading in prose), _LONGEST_BIO),
        "attributes": [*others[:_MOST_ATTRIBUTES], *[("id", node)] * (node != name)],
    }


def _link(values: dict[str, str]) -> tuple[dict[str, str] | None, str]:
    """The link, and the column that it comes from. The browser fetches nothing until it is clicked."""
    for headings, shape, address in _SERVICES:
        for heading, value in values.items():
            if re.fullmatch(headings, heading, re.I) and (found := re.fullmatch(shape, value, re.A)):
                is_handle = not (found[1].isdigit() or found[1].startswith("did:"))
                url = address.format(*found.groups())
                return {"address": url, "text": f"@{found[1]}" if is_handle else _host(url)}, heading
    for heading in sorted(values, key=lambda heading: "profile" not in heading.lower()):
        if _ADDRESS.fullmatch(values[heading]) and not _NOT_A_PROFILE.search(heading) and _host(values[heading]):
            return {"address": values[heading], "text": _host(values[heading])}, heading
    return None, ""


def _host(address: str) -> str:
    try:
        return (urlsplit(address).hostname or "").removeprefix("www.")
    except ValueError:
        return ""
