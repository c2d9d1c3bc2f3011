import pytest
from explorer_widgets import Workbench


@pytest.fixture
def open_bench():
    """Makes workbenches, and closes them after the test."""
    made = []

    def open_bench(*arguments, **options):
        made.append(Workbench(*arguments, **options))
        return made[-1]

    yield open_bench
    for bench in made:
        bench.wait()
        bench.close()
