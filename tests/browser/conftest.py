import pytest

from tests.browser.lab import Notebook, chromium, jupyter_lab

IMPORTS = "import explorer as ex\nfrom explorer_widgets import Workbench\n"


def pytest_itemcollected(item):
    item.add_marker(pytest.mark.browser)


@pytest.fixture(scope="module")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with jupyter_lab(tmp_path_factory.mktemp("lab")) as started:
        yield started


@pytest.fixture
def notebook(server, browser):
    """Opens a notebook of these cells and runs it. No request may leave loopback, and our scripts may not fail."""
    opened = []

    def notebook(first, *others):
        opened.append(Notebook(server, browser, IMPORTS + first, *others))
        return opened[-1].run_all()

    yield notebook
    for each in opened:
        each.close()
        assert not each.outside
        assert not [error for error in each.errors if "blob:" in error]
