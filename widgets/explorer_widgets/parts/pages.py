"""A row of small tabs, each with a count."""

from collections.abc import Sequence
from typing import Any

import traitlets

from explorer_widgets.parts.view import View, script


class Pages(View):
    _esm = script("pages")
    titles: Any = traitlets.List().tag(sync=True)
    counts: Any = traitlets.Dict().tag(sync=True)
    value: Any = traitlets.Unicode().tag(sync=True)

    def __init__(self, titles: Sequence[str]) -> None:
        super().__init__(titles=list(titles), value=titles[0])
