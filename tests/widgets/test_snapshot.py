import base64

import nbformat
from nbclient import NotebookClient


def test_a_notebook_that_is_run_without_a_browser_holds_its_last_map():
    cells = (
        "import explorer as ex\nfrom explorer_widgets import Workbench\nbench = Workbench(ex.datasets.karate(), "
        "seeds=[1]); bench",
        "bench.seeds = [34]",
    )
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(cell) for cell in cells])
    widget, still = NotebookClient(notebook, kernel_name="python3").execute().cells[0].outputs
    assert "children=" not in widget.data["text/plain"]
    assert still.data["text/plain"].startswith("Around 34.")
    assert base64.b64decode(still.data["image/png"]).startswith(b"\x89PNG")
