import os
from functools import cache
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import explorer as ex

settings.register_profile(
    "quick", max_examples=60, deadline=None, derandomize=True, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("quick")


@pytest.fixture(scope="session")
def data():
    folder = os.environ.get("EXPLORER_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("needs the real graphs: set EXPLORER_DATA to their folder")
    return Path(folder)


@pytest.fixture(scope="session")
def real(data):
    """Loads a real data set by name, once."""
    return cache(ex.datasets.load)


@pytest.fixture(scope="session")
def network():
    return ex.datasets.generated(1200)


@pytest.fixture(scope="session")
def index(network):
    return ex.Index.build(network)


@pytest.fixture(scope="session")
def karate():
    return ex.datasets.karate()


@pytest.fixture
def write(tmp_path):
    """Writes a file. In text, ' / ' separates lines."""

    def write(content, name="edges.csv"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else (content.replace(" / ", "\n") + "\n").encode())
        return path

    return write


@pytest.fixture
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
