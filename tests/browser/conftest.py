import pytest

from tests.browser.lab import Notebook, chromium, jupyter_lab

IMPORTS = "import explorer as ex\nfrom explorer_widgets import Workbench\n"


def pytest_itemcollected(item):
    item.add_marker(pytest.mark.browser)


@pytest.fixture(scope="package")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture(scope="package")
def server(tmp_path_factory):
    with jupyter_lab(tmp_path_factory.mktemp("lab")) as started:
        yield started


@pytest.fixture(scope="package")
def pages():
    """The page that the tests share, once there is one."""
    opened = []
    yield opened
    for each in opened:
        each.close()


@pytest.fixture
def notebook(server, browser, pages, request):
    """Opens a notebook of these cells and runs it. No request may leave loopback, and our scripts may not fail."""

    def notebook(first, *others):
        if pages:
            pages[0].open_another(IMPORTS + first, *others)
        else:
            pages.append(Notebook(server, browser, IMPORTS + first, *others))
        return pages[0].run_all()

    failures_before = request.session.testsfailed
    yield notebook
    for each in pages[:]:
        outside, errors = each.outside, [error for error in each.errors if "blob:" in error]
        if request.session.testsfailed > failures_before:  # it may have left the page in any state
            pages.pop().close()
        assert not outside and not errors
