"""Measuring a figure as matplotlib renders it, with none of the code that laid it out."""

from itertools import combinations

import numpy as np
from matplotlib.text import Text
from matplotlib.transforms import Bbox


def texts_of(figure, role):
    return [text for text in figure.axes[0].texts if text.get_label() == role]


def words_of(figure, role=""):
    return " ".join(text.get_text() for text in texts_of(figure, role))


def marks_of(figure, role):
    """The box, the fill and the shape of each mark, in pixels."""
    marks = []
    for each in figure.axes[0].collections:
        if each.get_label() == role:
            (path,), centres = each.get_paths(), figure.axes[0].transData.transform(each.get_offsets())
            radii = np.resize(np.sqrt(each.get_sizes()) * figure.dpi / 72, len(centres))
            unit, fill = path.get_extents().get_points(), tuple(each.get_facecolors()[0])
            marks += [
                (Bbox(xy + r * unit), fill, path.vertices.tobytes()) for xy, r in zip(centres, radii, strict=True)
            ]
    return marks


def check_fit_for_print(figure, inches):
    figure.draw_without_rendering()
    shown = [text for axes in figure.axes for text in axes.texts]
    for axes in figure.axes[1:]:
        for axis in (each for each in (axes.xaxis, axes.yaxis) if each.get_visible()):
            shown += [axis.label, axis.offsetText, *axis.get_ticklabels(which="both")]
    shown = [text for text in shown if text.get_visible() and text.get_text()]
    assert figure.get_figwidth() == inches
    assert min(text.get_fontsize() for text in shown) >= 6
    assert not [text for text in figure.findobj(Text) if "$" in text.get_text() and text.get_parse_math()]
    boxes = {text: text.get_window_extent().padded(-0.01) for text in shown}
    nodes = [box for box, *_ in marks_of(figure, "node")]
    keys = [box for role in ("sample", "size") for box, *_ in marks_of(figure, role)]
    plates = [each.get_window_extent() for each in figure.axes[0].patches if each.get_label() == "plate"]
    charts = [axes.get_window_extent() for axes in figure.axes[1:]]
    for box in [*boxes.values(), *nodes, *keys, *plates, *charts]:
        assert figure.bbox.contains(*box.min) and figure.bbox.contains(*box.max)
    assert not [(a, b) for a, b in combinations(boxes, 2) if boxes[a].overlaps(boxes[b])]
    assert not any(a.overlaps(b) for a, b in combinations(plates, 2))
    cores = [box.expanded(0.7, 0.7) for box in nodes]  # the corners of a disc's box are empty
    assert not [text for text, box in boxes.items() if box.count_overlaps(cores + keys + charts)]
    assert not any(plate.count_overlaps(cores) for plate in plates)
    for text, box in boxes.items():
        holders = [plate for plate in plates if plate.overlaps(box)]
        assert len(holders) == (text.get_label() == "group"), text
        assert all(plate.contains(*box.min) and plate.contains(*box.max) for plate in holders), text
