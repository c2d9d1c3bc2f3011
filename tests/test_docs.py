import re
import shlex
from pathlib import Path
from unittest.mock import patch

import pytest
from click.testing import CliRunner

import explorer as ex
from explorer.cli import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(), re.DOTALL)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "python")], ids=lambda page: page.name)
def test_python_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    with patch.dict(ex.METHODS):
        exec(compile("\n".join(blocks(page, "python")), page.name, "exec"), names)
    if "bench" in names:
        assert names["bench"].result is not None
        names["bench"].close()


def test_command_line_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for line in blocks(ROOT / "docs/command-line.md", "sh")[0].splitlines():
        outcome = CliRunner().invoke(main, shlex.split(line)[1:])
        assert outcome.exit_code == 0, (line, outcome.output)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\(([\w/.-]+)(?:#([\w-]+))?\)", page.read_text()):
        target = page.parent / name
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings], (name, anchor)


def test_every_public_name_is_in_the_reference():
    listed = re.findall(r"^::: (.*)", "\n".join(page.read_text() for page in ROOT.glob("docs/reference/*")), re.M)
    for module in (ex, ex.evaluate, ex.datasets):
        names = {f"{module.__name__}.{name}" for name in module.__all__ if callable(getattr(module, name))}
        assert names <= set(listed)
