"""What an editor, a type checker and a reader of docstrings get."""

import ast
import inspect
import re
from pathlib import Path

import explorer_widgets
import jedi
import pytest

import explorer as ex

ROOT = Path(__file__).parents[1]


def public_callables():
    for module in (ex, ex.evaluate, ex.datasets, explorer_widgets):
        for name in module.__all__:
            thing = getattr(module, name)
            if callable(thing):
                yield name, thing
            for owner in getattr(thing, "__mro__", ()):
                if owner.__module__.startswith("explorer"):
                    members = ((each, getattr(owner, each)) for each in vars(owner) if not each.startswith("_"))
                    yield from (
                        (f"{owner.__name__}.{each}", member)
                        for each, member in members
                        if inspect.isfunction(member) or inspect.ismethod(member)
                    )


PUBLIC = dict(public_callables())


@pytest.mark.parametrize("name", PUBLIC)
def test_a_docstring_has_parameters_returns_and_an_example(name):
    thing, text = PUBLIC[name], inspect.cleandoc(PUBLIC[name].__doc__)
    assert "Examples\n--------\n>>> " in text
    if inspect.isclass(thing):
        return
    signature = inspect.signature(thing)
    listed = re.findall(r"\w+", " ".join(re.findall(r"(?m)^([\w*, ]+)\n    ", text.partition("\nReturns")[0])))
    assert set(listed) == set(signature.parameters) - {"self"}
    assert ("Returns\n-------" in text) == (signature.return_annotation is not None)


def test_an_editor_completes_names():
    project = jedi.Project(ROOT)
    for line, wanted in (("ex.de", "detect"), ("ex.evaluate.lead", "leaderboard"), ("ex.detect(g, 1).sug", "suggest")):
        offered = jedi.Script(f"import explorer as ex\n{line}", project=project).complete()
        assert wanted in [each.name for each in offered]
    assert "detect" in dir(ex)


@pytest.mark.parametrize(
    ("call", "old"),
    [
        (lambda graph, **size: ex.recommend(graph, 17, **size), "top"),
        (lambda graph, **size: ex.recommend_all(graph, **size).query("user == 17").id, "top"),
        (lambda graph, **size: ex.read_graph([("a1", "a2"), ("a3", "a4")]).search("a", **size), "limit"),
        (lambda graph, **size: ex.ego_view(graph, 1).suggest(**size), "count"),
        (lambda graph, **size: ex.ego_view(graph, 1).top_positives(**size), "count"),
    ],
)
def test_a_limit_is_called_size_and_its_old_name_still_works(karate, call, old):
    assert list(call(karate, size=2)) == list(call(karate, **{old: 2}))
    assert len(call(karate, size=2)) == 2
    with pytest.raises(ex.InputError, match=old):
        call(karate, size=2, **{old: 3})


def test_an_import_inside_a_function_only_keeps_a_heavy_library_out():
    for path in (*ROOT.glob("explorer/**/*.py"), *ROOT.glob("widgets/**/*.py")):
        source = path.read_text(encoding="utf-8")
        functions = (node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.FunctionDef))
        for node in (node for function in functions for node in ast.walk(function)):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("explorer"):
                assert "# loads " in source.splitlines()[node.lineno - 1], f"{path}:{node.lineno}"
