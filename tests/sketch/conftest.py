import pytest

from tests.helpers import follower_sets


@pytest.fixture(scope="module")
def sets(network):
    return follower_sets(network)
