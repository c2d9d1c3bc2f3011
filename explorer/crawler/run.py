"""`crawl`: check what was asked, run the engine on a thread of its own, and report."""

import asyncio
import re
import time
import zlib
from collections.abc import Iterable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import replace

from explorer.crawler.engine import Engine
from explorer.crawler.fetching import Fetcher, user_agent
from explorer.crawler.servers import PUBLIC_BLUESKY, checked_server, mastodon_server
from explorer.crawler.services import SERVICES
from explorer.crawler.store import Crawl, open_store
from explorer.crawler.tokens import Stop, TokenPool, tokens_from_environment
from explorer.errors import InputError, check_choice, check_count, check_range
from explorer.graph.nodes import as_list
from explorer.graph.types import PathLike
from explorer.runtime import progress

_MOST_CONNECTIONS = 100
_APP_PASSWORD = r"[a-z0-9]{4}(-[a-z0-9]{4}){3}"


def crawl(
    service: str,
    handles: str | Iterable[str],
    out: PathLike,
    *,
    server: str | None = None,
    ego: bool = False,
    spread: int | None = None,
    budget: int = 10_000,
    shard: tuple[int, int] | None = None,
    concurrency: int = 24,
    timeout: float = 30.0,
    contact: str | None = None,
    estimate: bool = False,
    bios: bool = False,
) -> Crawl:
    """Collect follower lists into a folder that `read_graph` opens. Run it again to resume.

    Tokens come from BLUESKY_TOKENS or MASTODON_TOKENS, and are sent only to a `server` that you name.

    Parameters
    ----------
    service
        "bluesky" or "mastodon".
    handles
        The accounts whose followers are wanted.
    out
        The folder.
    server
        The address of the service's server.
    ego
        Collect one user's 2-hop view instead.
    spread
        Also collect every account met that has at least this many followers.
    budget
        Stop after this many requests.
    shard
        ``(2, 5)`` takes the second fifth of the handles.
    concurrency
        The most requests under way at once.
    timeout
        The seconds to wait for an answer.
    contact
        Your address, which goes into the User-Agent.
    estimate
        Only look the handles up, and say how many requests the crawl would take.
    bios
        Also keep what accounts say of themselves, as the attribute ``bio``. It takes no more requests. A folder that
        keeps bios goes on doing so.

    Returns
    -------
    Crawl
        How the crawl stands.

    Examples
    --------
    >>> import explorer as ex
    >>> done = ex.crawl("bluesky", ["bsky.app"], "my-crawl", budget=100)  # doctest: +SKIP
    >>> graph = ex.read_graph(done)  # doctest: +SKIP
    """
    kind = SERVICES[check_choice("service", service, SERVICES)]
    handles = list(dict.fromkeys(kind.clean_handle(str(handle)) for handle in as_list(handles)))
    if not handles or (ego and (len(handles) > 1 or spread is not None or shard)):
        raise InputError(
            "An ego crawl takes one handle, and no spread or shard." if handles else "Give at least one handle."
        )
    if contact is not None and not (contact.isascii() and contact.isprintable()):
        raise InputError("contact must be plain ASCII, such as an e-mail address.")
    secrets = tokens_from_environment(kind.name) if server else []
    if kind.name == "bluesky" and any(re.fullmatch(_APP_PASSWORD, secret) for secret in secrets):
        raise InputError(f"BLUESKY_TOKENS holds an app password, which was not sent. {kind.token_help}")
    limits = check_count("budget", budget), check_range("timeout", timeout, 0, 3600, ends=False)
    spread = None if spread is None else check_count("spread", spread, 0)
    workers = min(check_count("concurrency", concurrency), _MOST_CONNECTIONS)
    own, running = _share_of(handles, shard), _Running()
    facts = {"service": kind.name, "mode": f"ego of {handles[0]}" if ego else "followers"}
    if kind.name == "mastodon":  # its ids belong to one server
        server = server or mastodon_server(handles, user_agent(contact), timeout)
        facts["server"] = checked_server(server, bool(secrets))
    server = checked_server(server or PUBLIC_BLUESKY, bool(secrets))

    async def work() -> Crawl:
        with open_store(out) as store:
            store.agree_on(**facts)
            if bios:
                store.keep_bios()
            running.engine = engine = Engine(
                store, Fetcher(kind(), server, TokenPool(secrets, kind.token_help), *limits, contact), ego, spread
            )
            task, stopped = asyncio.ensure_future(engine.run(own, workers, estimate)), ""
            while not task.done() and not running.must_stop:
                await asyncio.wait([task], timeout=0.05)
            task.cancel()
            try:
                await task
            except (Stop, asyncio.CancelledError) as reason:
                stopped = str(reason) or "Stopped."
            if kind.leaves_out_hidden:
                store.forget_hidden()
            return store.summary(requests=engine.fetcher.requests, estimate=engine.estimate or 0, stopped=stopped)

    # A notebook's thread already runs an event loop, so ours gets a thread of its own.
    with ThreadPoolExecutor(1) as thread:
        outcome = thread.submit(lambda: asyncio.run(work()))
        try:
            running.watch(outcome, budget)
        finally:
            running.must_stop = True
    result = outcome.result()
    if not result.lists and (result.problems or result.stopped):
        raise InputError(
            f"Nothing could be collected from {server}. {' '.join([*result.problems[:5], result.stopped])}".strip()
        )
    return replace(result, stopped=f"About {result.estimate:,} requests would be needed.") if estimate else result


class _Running:
    engine: Engine | None = None
    must_stop = False

    def watch(self, outcome: Future[Crawl], budget: int) -> None:
        with progress.changing(unit="requests") as show:
            while not wait([outcome], 0.2).done:
                if (engine := self.engine) is None or engine.estimate is None:
                    show("Looking the accounts up", 0, None)
                    continue
                done, rest = engine.fetcher.requests, engine.fetcher.tokens.resting_until - time.monotonic()
                resting = f"; the server's limit resets in {rest:.0f} s" if rest > 1 else ""
                show(
                    f"Crawling: {done:,} of about {max(engine.estimate, done):,} requests (budget {budget:,}){resting}",
                    done,
                    min(engine.estimate, budget),
                )


def _share_of(handles: list[str], shard: tuple[int, int] | None) -> list[str]:
    """By a checksum of the handle, so that machines agree whatever the order of their lists."""
    if shard is None:
        return handles
    if not check_count("shard", shard[0]) <= check_count("the number of shards", shard[1]):
        raise InputError(f"There is no shard {shard[0]} of {shard[1]}; they are numbered from 1.")
    return [handle for handle in handles if zlib.crc32(handle.encode()) % shard[1] == shard[0] - 1]
