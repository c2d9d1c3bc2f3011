"""A map's places and colours depend on the maps before it. They are saved, so that a restart brings them back."""

from typing import Any

import numpy as np

from explorer.figures.community_map import CommunityMap
from explorer.figures.layout import with_layout
from explorer_widgets.stored_overrides import places_of


def saved_layout(picture: CommunityMap) -> dict[str, Any]:
    places = " ".join(f"{x},{y}" for x, y in places_of(picture).values())  # as text, to keep the file short
    return {"accounts": picture.data.references, "places": places, "styles": list(picture.data.styles)}


def as_it_was(picture: CommunityMap, layout: dict[str, Any] | None) -> CommunityMap:
    """With the saved places and colours, if it has the same accounts. They are a nicety, so damage is passed over."""
    try:
        if layout is None or list(layout["accounts"]) != picture.data.references:
            return picture
        places = np.array([pair.split(",") for pair in layout["places"].split()], float).reshape(len(picture), 2)
        styles = tuple(abs(int(style)) for style in layout["styles"])
    except (KeyError, TypeError, ValueError, AttributeError):
        return picture
    if len(styles) != len(picture.data.styles) or not np.isfinite(places).all():
        return picture
    return CommunityMap(with_layout(picture.data, places), styles=styles)
