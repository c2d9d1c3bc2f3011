"""Settings for the tests and the notebooks alike."""

import gc
import os

import pytest

gc.set_threshold(50_000, 20, 100)  # numba's compiler makes many objects, and each sweep visits every library
os.environ["NUMBA_THREADING_LAYER"] = "workqueue"  # what many laptops get, and the least forgiving
os.environ["OPENBLAS_THREAD_TIMEOUT"] = "4"  # idle threads would spin on the core that the other worker needs
os.environ["OMP_WAIT_POLICY"] = "passive"
os.environ["EXPLORER_WARM_UP"] = "0"  # its own tests turn it on


@pytest.fixture(autouse=True)
def private_work_folder(request, tmp_path, monkeypatch):
    monkeypatch.setenv("EXPLORER_WORK", str(tmp_path / "work"))
    if isinstance(request.node, pytest.DoctestItem):  # examples write files
        monkeypatch.chdir(tmp_path)


def pytest_itemcollected(item):
    """One worker runs all of a file, whose tests share fixtures, and all the browser's tests, which share a page."""
    path = item.nodeid.partition("::")[0]
    item.add_marker(pytest.mark.xdist_group("browser" if path.startswith("tests/browser") else path))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome, report.longrepr = "failed", f"No test may skip in CI: {report.longrepr}"
    return report
