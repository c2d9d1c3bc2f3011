"""Calling igraph repeatably and safely. Its generator is one for the whole process, and Ctrl-C inside it can abort."""

import random
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from explorer.runtime.igraph_core import igraph_core

_turn = threading.RLock()


@contextmanager
def seeded_igraph(random_state: int) -> Iterator[Any]:
    """Gives igraph's core. For brief calls: Ctrl-C waits until the end."""
    with _turn, _interrupts_held():
        igraph = igraph_core()
        igraph.set_random_number_generator(random.Random(int(random_state)))
        try:
            yield igraph
        finally:
            igraph.set_random_number_generator(random)


@contextmanager
def _interrupts_held() -> Iterator[None]:
    usual = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or not callable(usual):
        yield
        return
    held: list[tuple[Any, ...]] = []
    signal.signal(signal.SIGINT, lambda *arguments: held.append(arguments))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)
        if held:
            usual(*held[0])
