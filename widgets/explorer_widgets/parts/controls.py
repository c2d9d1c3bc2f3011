"""Stock controls in the house style, and boxes to put them in."""

from collections.abc import Callable
from typing import Any, TypeVar

import ipywidgets as w

Widget = TypeVar("Widget", bound=w.DOMWidget)


def styled(widget: Widget, *classes: str) -> Widget:
    for name in classes:
        widget.add_class(name)
    return widget


def row(*children: w.Widget) -> w.HBox:
    return styled(w.HBox(children), "ce-row")


def column(*children: w.Widget) -> w.VBox:
    return styled(w.VBox(children), "ce-column")


def panel(*children: w.Widget) -> w.VBox:
    return styled(w.VBox(children), "ce-panel")


def split(wide: w.DOMWidget, *narrow: w.DOMWidget) -> w.HBox:
    return styled(w.HBox([styled(wide, "ce-wide"), *(styled(each, "ce-narrow") for each in narrow)]), "ce-split")


def show(widget: w.DOMWidget, visible: bool) -> None:
    widget.layout.display = None if visible else "none"


def slider(
    label: str, value: float, low: float, high: float, step: float = 1, tooltip: str = ""
) -> w.IntSlider | w.FloatSlider:
    kind, digits = (w.IntSlider, "d") if isinstance(step, int) else (w.FloatSlider, ".3f" if step < 0.01 else ".2f")
    layout = {"flex": "1 1 190px", "width": "auto", "max_width": "340px"}
    return kind(
        value, min=low, max=high, step=step, description=label, readout_format=digits, tooltip=tooltip, layout=layout
    )


def dropdown(label: str, options: dict[str, Any], tooltip: str = "") -> w.Dropdown:
    pairs = list(options.items())
    return w.Dropdown(options=pairs, description=label, tooltip=tooltip, layout={"width": "auto", "max_width": "100%"})


def set_options(choice: w.Dropdown, options: dict[str, Any]) -> None:
    """Change a dropdown's options, keeping its value if that is still one of them."""
    value = choice.value
    choice.options = list(options.items())
    if options:
        choice.value = value if value in options.values() else next(iter(options.values()))


def toggles(options: dict[str, Any], tooltips: tuple[str, ...] = ()) -> w.ToggleButtons:
    return w.ToggleButtons(options=list(options.items()), tooltips=tooltips, layout={"width": "auto"})


def checkbox(label: str, value: bool = False, tooltip: str = "") -> w.Checkbox:
    return w.Checkbox(value, description=label, indent=False, tooltip=tooltip)


def text_box(label: str, placeholder: str = "", width: str = "220px") -> w.Text:
    return w.Text(
        description=label,
        placeholder=placeholder,
        continuous_update=False,
        layout={"flex": f"1 1 {width}", "width": "auto"},
    )


def button(label: str, click: Callable[[], Any], tooltip: str = "", *, primary: bool = False) -> w.Button:
    widget = w.Button(description=label, tooltip=tooltip or label, button_style="primary" if primary else "")
    widget.on_click(lambda _: click())
    return widget


def opener(label: str, content: w.DOMWidget, tooltip: str = "") -> w.ToggleButton:
    """A button that shows and hides `content`."""
    toggle = w.ToggleButton(description=label, tooltip=tooltip or label)
    toggle.observe(lambda change: show(content, change.new), "value")
    show(content, False)
    return toggle


def menu(label: str, content: w.DOMWidget, tooltip: str = "") -> w.HBox:
    """A button that opens `content` over whatever lies below, so that nothing moves."""
    return styled(w.HBox([opener(f"{label} ▾", content, tooltip), styled(content, "ce-popover")]), "ce-opens")


def close_all(widget: w.Widget) -> None:
    """Close a widget and every widget that it holds."""
    if widget.comm is None:
        return
    held = [getattr(widget, name) for name in widget.keys]
    widget.close()
    while held:
        value = held.pop()
        if isinstance(value, w.Widget):
            close_all(value)
        elif isinstance(value, list | tuple | dict):
            held += [
                each for each in (value.values() if isinstance(value, dict) else value) if isinstance(each, w.Widget)
            ]
