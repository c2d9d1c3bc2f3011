"""The Map's size slider, with a community's natural sizes marked on the curve that they come from."""

from typing import Any

import numpy as np
import traitlets
from traitlets import Bunch

from explorer.local.community import Community
from explorer_widgets.parts.view import View, script

MOST_ADDED = 2500


class SizeSlider(View):
    """All counts are of accounts added to the seeds. The scale is logarithmic, and ends at `reach`."""

    _esm = script("size_slider")
    min, max = 1, MOST_ADDED
    value: Any = traitlets.Int(100).tag(sync=True)
    reach: Any = traitlets.Int().tag(sync=True)
    outlook: Any = traitlets.Dict().tag(sync=True)

    def __init__(self, n_accounts: int) -> None:
        super().__init__(reach=int(np.clip(n_accounts, 100, MOST_ADDED)))
        self.show(None)

    @traitlets.validate("value")
    def _within_bounds(self, proposal: Bunch) -> int:
        return int(np.clip(proposal.value, self.min, self.max))

    def show(self, found: Community | None) -> None:
        if found is None:
            self.outlook = {"curve": [], "sizes": [], "default": None}
            return
        ((sizes, heights),) = found.size_curve().lines.values()
        points = zip((sizes - found.n_seeds).tolist(), np.round(heights, 3).tolist(), strict=True)
        self.outlook = {
            "curve": [point for point in points if point[0]],
            "sizes": [size - found.n_seeds for size in found.sizes if size > found.n_seeds],
            "default": found.default_size - found.n_seeds,
        }
