"""The controls that stand for a `FigureOptions`."""

import threading
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import ipywidgets as w
from traitlets import Bunch

from explorer.errors import plural
from explorer.figures.options import NARROWEST, WIDEST, WIDTHS, FigureOptions
from explorer_widgets.figures.stored import Figure, group_names_in, maps_in, own_title
from explorer_widgets.parts import controls as c
from explorer_widgets.parts.multiple_choice import MultipleChoice

_SELECTED = "selected"
_LABELS = {"As many as fit": "fit", "At most 25": 25, "At most 10": 10, "Seeds and pinned": "seeds", "None": "none"}
_PARTS = {
    "legend": "Legend",
    "size_key": "Size key",
    "notes": "What the lines mean, and what is left out",
    "source": "Data, method and evidence",
}


class FigureForm(w.VBox):
    """`changed` is given each option that the user changes, as a keyword. `selected` gives the selected accounts."""

    def __init__(self, changed: Callable[..., None], selected: Callable[[], Sequence[Any]]) -> None:
        self._changed, self._selected, self._own_title = changed, selected, ""
        self._lock, self._is_filling = threading.RLock(), False  # a worker fills it in, while clicks change it
        self.controls: dict[str, Any] = {
            "width": c.toggles({name.capitalize(): name for name in WIDTHS}, ("3.4 inches", "7 inches", "16 by 9")),
            "inches": w.BoundedFloatText(7, min=NARROWEST, max=WIDEST, step=0.1, description="Inches"),
            "title": w.Text(description="Title", placeholder="No title"),
            "caption": w.Textarea(description="Caption", placeholder="Your own words, under the drawing", rows=3),
            "labels": c.dropdown("Names", _LABELS, "Which accounts are named"),
            "group_names": MultipleChoice("Group names", [], "The groups that are named on the map"),
            **{name: c.checkbox(label, value=True) for name, label in _PARTS.items()},
        }
        self.controls["width"].description = "Width"
        for name, control in self.controls.items():
            control.observe(partial(self._control_changed, name), "value")
        super().__init__(list(self.controls.values()))
        self.add_class("ce-column")

    def show(self, figure: Figure, options: FigureOptions, *, with_words: bool) -> None:
        """Without `with_words` the text boxes are left alone, as the user may be typing in them."""
        controls, groups = self.controls, group_names_in(figure)
        with self._lock:
            self._is_filling = True
            try:
                if with_words or own_title(figure) != self._own_title:
                    self._own_title = own_title(figure)
                    controls["title"].value = self._own_title if options.title is None else options.title
                    controls["caption"].value = options.caption
                controls["width"].value = options.width if options.width in WIDTHS else None
                controls["inches"].value = round(options.inches, 2)
                c.set_options(controls["labels"], self._label_choices(options.labels))
                controls["labels"].value = options.labels
                controls["group_names"].options = groups
                chosen = groups if options.group_names is True else options.group_names or ()
                controls["group_names"].value = [name for name in groups if name in chosen]
                for name in _PARTS:
                    controls[name].value = bool(getattr(options, name))
            finally:
                self._is_filling = False
        for name in ("labels", "size_key"):
            c.show(controls[name], bool(maps_in(figure)))
        c.show(controls["group_names"], bool(groups))

    def _label_choices(self, labels: object) -> dict[str, Any]:
        choices: dict[str, Any] = dict(_LABELS)
        if isinstance(labels, tuple):
            choices[f"The {plural(len(labels), 'account')} you chose"] = labels
        elif labels not in choices.values():
            choices[f"At most {labels}"] = labels
        if count := len(self._selected()):
            choices[f"The {plural(count, 'selected account')}"] = _SELECTED
        return choices

    def _control_changed(self, name: str, change: Bunch) -> None:
        with self._lock:
            if self._is_filling:
                return
            value = change.new
            if name == "title" and value == self._own_title:
                value = None
            elif name == "labels" and value == _SELECTED:
                value = list(self._selected())
            elif name == "group_names":
                value = len(value) == len(self.controls[name].options) or list(value) or False
        self._changed(**{"width" if name == "inches" else name: value})
