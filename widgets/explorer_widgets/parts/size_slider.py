"""The slider that cuts a list, with its natural sizes marked on the curve that they come from."""

from collections.abc import Callable
from typing import Any

import numpy as np
import traitlets

from explorer.local.community import Community
from explorer_widgets.parts.view import View, script


class SizeSlider(View):
    """Sizes count the seeds too. The scale is logarithmic. `chosen` gets a size, or None for the model's own."""

    _esm = script("size_slider")
    scale: Any = traitlets.Dict().tag(sync=True)

    def __init__(self, chosen: Callable[[int | None], None]) -> None:
        super().__init__()
        self._chosen = chosen

    def show(self, found: Community | None) -> None:
        if found is None:
            self.scale = {}
            return
        ((sizes, heights),) = found.size_curve().lines.values()
        self.scale = {
            "size": len(found),
            "least": found.n_seeds,
            "most": max(min(len(found.order), max(10 * max(found.sizes), 300)), len(found), found.n_seeds + 1),
            "curve": list(zip(sizes.tolist(), np.round(heights, 3).tolist(), strict=True)),
            "sizes": list(found.sizes),
            "default": found.default_size,
        }

    def _on_choose(self, size: int | None) -> None:
        self._chosen(size)
