"""A menu in which any number of options can be ticked."""

from collections.abc import Sequence
from typing import Any

import traitlets
from traitlets import Bunch

from explorer.graph.nodes import as_list
from explorer_widgets.parts.view import View, script


class MultipleChoice(View):
    """`value` is a tuple of the ticked options, in the menu's order. `details` has a remark for any option."""

    _esm = script("multiple_choice")
    label = traitlets.Unicode().tag(sync=True)
    hint = traitlets.Unicode().tag(sync=True)
    options: Any = traitlets.List().tag(sync=True)
    details: Any = traitlets.Dict().tag(sync=True)
    value: Any = traitlets.Any(()).tag(sync=True)

    def __init__(self, label: str, options: Sequence[str], hint: str) -> None:
        super().__init__(label=label, options=list(options), hint=hint)

    @traitlets.validate("value")
    def _among_the_options(self, proposal: Bunch) -> tuple[str, ...]:
        chosen = as_list(proposal.value)
        if any(option not in self.options for option in chosen):
            raise traitlets.TraitError
        return tuple(option for option in self.options if option in chosen)
