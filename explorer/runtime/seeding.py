"""Repeatable randomness for igraph, whose generator is one for the whole process."""

import random
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

_turn = threading.RLock()


@contextmanager
def seeded_igraph(random_state: int) -> Iterator[Any]:
    import igraph

    with _turn:
        igraph.set_random_number_generator(random.Random(int(random_state)))
        try:
            yield igraph
        finally:
            igraph.set_random_number_generator(random)
