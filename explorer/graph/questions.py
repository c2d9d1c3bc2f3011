"""What the reader says when a file could be read in more than one way."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from explorer.errors import InputError

Spelling = Callable[[Mapping[str, Any]], str]


class Choice(NamedTuple):
    """One way to read a file: in plain words, and as options of `read_graph`."""

    label: str
    options: Mapping[str, Any]


def choice(label: str, **options: Any) -> Choice:
    return Choice(label, options)


def as_python(options: Mapping[str, Any]) -> str:
    return ", ".join(f"{name}={value!r}" for name, value in options.items())


class WarningWithChoices(NamedTuple):
    """Something that the data does not settle, and the options that would."""

    problem: str
    choices: Sequence[Choice] = ()

    def worded(self, spell: Spelling = as_python) -> str:
        return " ".join([self.problem, *(f"{each.label}: pass {spell(each.options)}." for each in self.choices)])

    def __str__(self) -> str:
        return self.worded()


class Question(InputError):
    """An `InputError` for a file that could be read in more than one way.

    Attributes
    ----------
    choices
        Each has a ``label`` in plain words, and the ``options`` of `read_graph` that settle it.

    Examples
    --------
    >>> import explorer as ex
    >>> rows = [("ann", "bo", 2), ("bo", "cy", -1)]
    >>> try:
    ...     ex.read_graph(rows)
    ... except ex.Question as question:
    ...     print(ex.read_graph(rows, **question.choices[0].options).n_edges)
    1
    """

    def __init__(self, problem: str, *choices: Choice) -> None:
        super().__init__(problem, *choices)
        self.doubt, self.choices = WarningWithChoices(problem, choices), choices

    def __str__(self) -> str:
        return str(self.doubt)


class GuessWarning(UserWarning):
    """The reader made a guess that could change the graph. ``graph.report.warnings`` keeps them all.

    Examples
    --------
    >>> import warnings
    >>> import explorer as ex
    >>> with warnings.catch_warnings(action="error", category=ex.GuessWarning):
    ...     graph = ex.read_graph([("ann", "bo")])  # any guess would now be an error
    """
