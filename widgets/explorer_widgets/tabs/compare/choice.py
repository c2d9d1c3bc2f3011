"""Which methods are ticked, and with which parameters."""

from collections.abc import Callable, Iterable, Mapping

import ipywidgets as w

from explorer.errors import check_choice
from explorer.graph.types import Parameter
from explorer.local.methods import METHODS
from explorer_widgets.parts import controls as c
from explorer_widgets.parts.parameter_form import ParameterForm

_AT_FIRST = ("auto", "asbm", "adcbm1k", "yl")
Chosen = dict[str, dict[str, Parameter]]  # by method, the parameters that differ from the defaults


class MethodChoice:
    def __init__(self, ticked: Callable[[], None], retyped: Callable[[], None]) -> None:
        self._ticked = ticked
        self._ticks: dict[str, w.ToggleButton] = {}
        self.row = c.styled(c.row(), "ce-ticks")
        self.form = ParameterForm(retyped)
        self.list_methods()

    def list_methods(self) -> None:
        """A user may have added a method since the last time."""
        new = [name for name in METHODS if name not in self._ticks]
        for name in new:
            method = METHODS[name]
            self._ticks[name] = w.ToggleButton(name in _AT_FIRST, description=method.title, tooltip=method.summary)
            self._ticks[name].observe(lambda _: self._ticked(), "value")
        if new:
            self.row.children = list(self._ticks.values())
            c.set_options(self.form.method, {method.title: name for name, method in METHODS.items()})

    def names(self) -> list[str]:
        return [name for name, tick in self._ticks.items() if tick.value]

    def tick(self, names: Iterable[str]) -> None:
        self.list_methods()
        names = [check_choice("method", name, METHODS) for name in names]
        for name, tick in self._ticks.items():
            tick.value = name in names

    def parameters(self) -> Chosen:
        return {name: dict(given) for name, given in self.form.values.items() if given}

    def set_parameters(self, values: Mapping[str, Mapping[str, Parameter]]) -> None:
        self.form.values = {check_choice("method", name, METHODS): dict(given) for name, given in values.items()}
        self.form.fill()

    def chosen(self) -> Chosen:
        parameters = self.parameters()
        return {name: parameters.get(name, {}) for name in self.names()}
