"""Running the same work on this machine's threads or on a dask.distributed cluster. Only the latter imports Dask."""

import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar

from explorer.errors import InputError
from explorer.runtime.threads import in_order

if TYPE_CHECKING:
    from distributed import Client


Shared = TypeVar("Shared")
Item = TypeVar("Item")
Done = TypeVar("Done")


def _itself(value: Shared) -> Shared:
    return value


def worker_threads(client: "Client") -> int:
    if not hasattr(client, "nthreads"):
        raise InputError(f"client must be a dask.distributed Client, not {type(client).__name__}.")
    return max(sum(client.nthreads().values()), 1)


def map_with_shared(
    work: Callable[[Shared, Item], Done], shared: Shared, items: Iterable[Item], client: "Client | None"
) -> Iterator[Any]:
    """``work(shared, item)`` for each item, in order, with only a few outcomes waiting at a time."""
    if client is None:
        yield from in_order(partial(work, shared), items)
        return
    most_waiting = 2 * worker_threads(client)
    # Scattered data dies with its workers; as a task it can be sent again, so the warning about its size is expected.
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sending large graph")
        held = client.submit(partial(_itself, shared), pure=False)
    running: deque[Any] = deque()
    try:
        for item in items:
            running.append(client.submit(partial(_swapped, work, item), held, pure=False))
            if len(running) > most_waiting:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()
    finally:
        client.cancel([*running, held])


def _swapped(work: Callable[[Shared, Item], Done], item: Item, shared: Shared) -> Done:
    return work(shared, item)


@contextmanager
def connected(address: str | None) -> Iterator[Any]:
    """A client of the scheduler at this address, or None."""
    if address is None:
        yield None
        return
    try:
        from distributed import Client

        client = Client(address, timeout=15)
    except ImportError:
        raise InputError('A scheduler needs Dask: pip install "dask[distributed]".') from None
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        yield client
