import subprocess
import sys
import urllib.error
import urllib.request
from pathlib import Path

import psutil
import pytest
from playwright.sync_api import expect

from tests.browser.lab import Notebook, jupyter_lab


def test_the_lab_command_from_a_built_wheel(browser, tmp_path, monkeypatch):
    """The wheel goes into a folder of its own, so its kernels are not yet compiled."""
    site, home = tmp_path / "site", tmp_path / "home"
    checkout = Path(__file__).parents[2]
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=checkout, check=True
    )
    wheel = next(tmp_path.glob("*.whl"))
    subprocess.run(
        [sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--no-index", "--target", site, wheel], check=True
    )
    monkeypatch.setenv("PYTHONPATH", str(site))
    monkeypatch.delenv("EXPLORER_DATA", raising=False)
    with jupyter_lab(
        home, lambda port: [site / "bin/community-explorer", "lab", "--no-browser", f"--port={port}"]
    ) as server:
        with pytest.raises(urllib.error.HTTPError, match="403"):
            urllib.request.build_opener(urllib.request.ProxyHandler({})).open(f"{server.url}/api/contents")
        listening = [link.laddr.ip for link in psutil.Process(server.pid).net_connections() if link.status == "LISTEN"]
        assert listening == ["127.0.0.1"]
        lab = Notebook(server, browser, name="community-explorer.ipynb").run_all()
        expect(lab.shown(".ce-status").last).to_contain_text("Compiling")
        lab.wait_for_name("Jazz")
        assert lab.value("ex.__file__").startswith(str(site))
        assert not lab.outside
        assert "/lab/tree/community-explorer.ipynb?token=" in (home / ".jupyter/log").read_text()
        lab.close()
    assert list(site.rglob("_weigh_lin-*.nbi"))
