import re

import nbformat
import pytest
from nbclient import NotebookClient

from explorer.runtime import progress


@pytest.mark.parametrize(("total", "amounts"), [(7, [2.5, 2.5, 2.5, 2.5]), (3, [1 / 3] * 9), (1200, [1200])])
def test_a_bar_counts_in_whole_numbers_and_stops_at_its_total(monkeypatch, capsys, total, amounts):
    monkeypatch.setattr(progress, "DELAY", 0)
    with progress.steps("Working", total, unit="accounts") as advance:
        for amount in amounts:
            advance(amount)
    shown = re.findall(r"(\d+)%\|.*?\| (\S+)/(\S+) ", capsys.readouterr().err)
    assert shown[-1] == ("100", str(total), str(total))
    assert all(int(percent) <= 100 and done.isdigit() for percent, done, _ in shown)


def test_a_watcher_never_hears_of_more_than_all():
    shares = []
    with progress.watching(lambda _, share: shares.append(share)), progress.steps("Working", 4) as advance:
        advance(3)
        advance(3)
    assert shares == [0, 0.75, 1]


def test_a_notebook_shows_a_bar_and_then_nothing_in_red():
    code = """from explorer.runtime import progress
progress.DELAY = 0
with progress.steps("Working", 2) as advance:
    advance(2)"""
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code)])
    (output,) = NotebookClient(notebook, kernel_name="python3").execute().cells[0].outputs
    assert (output.output_type, output.data) == ("display_data", {"text/plain": ""})
