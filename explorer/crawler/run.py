"""`crawl`: check what was asked, run the engine on a thread of its own, and report."""

import asyncio
import ipaddress
import time
import zlib
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from typing import TYPE_CHECKING, Any
from urllib.parse import urlsplit

from explorer.crawler.services import SERVICES
from explorer.crawler.store import Crawl, open_store
from explorer.crawler.tokens import Stop, TokenPool, tokens_from_environment
from explorer.graph.errors import InputError, check_choice, check_count, check_range
from explorer.graph.nodes import as_list
from explorer.runtime import progress
from explorer.runtime.files import PathLike

if TYPE_CHECKING:
    from explorer.crawler.engine import Engine


def crawl(
    service: str,
    handles: Any,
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
) -> Crawl:
    """Collect follower lists from "bluesky" or "mastodon" into the folder `out`. Run it again to resume.

    With `ego`, collect one user's 2-hop view instead. `spread` also collects every account met that has at least that
    many followers. A run stops after `budget` requests; with `estimate` it only looks the handles up and says how many
    it would take. ``shard=(2, 5)`` takes the second fifth of the handles. `contact` goes into the User-Agent.
    Tokens come from BLUESKY_TOKENS or MASTODON_TOKENS, and are sent only to a `server` that you name.
    """
    from explorer.crawler.engine import Engine
    from explorer.crawler.fetching import Fetcher

    kind = SERVICES[check_choice("service", service, SERVICES)]
    handles = list(dict.fromkeys(kind.clean_handle(str(handle)) for handle in as_list(handles)))
    if not handles or (ego and (len(handles) > 1 or spread is not None or shard)):
        raise InputError(
            "An ego crawl takes one handle, and no spread or shard." if handles else "Give at least one handle."
        )
    if contact is not None and not (contact.isascii() and contact.isprintable()):
        raise InputError("contact must be plain ASCII, such as an e-mail address.")
    secrets = tokens_from_environment(kind.name) if server else []
    server = _checked_server(server or kind.default_server(handles), bool(secrets))
    facts = {"service": kind.name, "mode": f"ego of {handles[0]}" if ego else "followers"} | (
        {"server": server} if kind.name == "mastodon" else {}
    )
    limits = check_count("budget", budget), check_range("timeout", timeout, 0, 3600, ends=False)
    spread, workers = (
        None if spread is None else check_count("spread", spread, 0),
        min(check_count("concurrency", concurrency), 100),
    )
    handles, running = _share_of(handles, shard), _Running()

    async def work() -> Crawl:
        with open_store(out) as store:
            store.agree_on(**facts)
            running.engine = engine = Engine(
                store, Fetcher(kind(bool(secrets)), server, TokenPool(secrets), *limits, contact), ego, spread
            )
            task, stopped = asyncio.ensure_future(engine.run(handles, workers, estimate)), ""
            while not task.done() and not running.must_stop:
                await asyncio.wait([task], timeout=0.05)
            task.cancel()
            try:
                await task
            except (Stop, asyncio.CancelledError) as reason:
                stopped = str(reason) or "Stopped."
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
    engine: "Engine | None" = None
    must_stop = False

    def watch(self, outcome: Any, budget: int) -> None:
        with progress.changing(unit="requests") as show:
            while not wait([outcome], 0.2).done:
                if (engine := self.engine) is None or engine.estimate is None:
                    show("Looking the accounts up", 0, None)
                    continue
                done, rest = engine.fetcher.requests, engine.fetcher.tokens.resting_until - time.monotonic()
                resting = f"; the server's limit resets in {rest:.0f} s" * (rest > 1)
                show(
                    f"Crawling: {done:,} of about {max(engine.estimate, done):,} requests (budget {budget:,}){resting}",
                    done,
                    min(engine.estimate, budget),
                )


def _checked_server(server: str, has_tokens: bool) -> str:
    try:
        parts = urlsplit(server if "://" in server else f"https://{server}")
        is_plain = (
            parts.hostname
            and parts.port != 0
            and not (parts.username or parts.password or parts.query or parts.fragment)
        )
    except ValueError:
        is_plain = False
    if not is_plain or parts.scheme not in ("http", "https"):
        raise InputError("The server must be a plain address such as https://mastodon.example, with no password in it.")
    if has_tokens and parts.scheme == "http" and not _is_loopback(parts.hostname or ""):
        raise InputError("Tokens are not sent over plain http. Use an https address.")
    return f"{parts.scheme}://{parts.netloc.lower()}{parts.path.rstrip('/')}"


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def _share_of(handles: list[str], shard: tuple[int, int] | None) -> list[str]:
    """By a checksum of the handle, so that machines agree whatever the order of their lists."""
    if shard is None:
        return handles
    if not check_count("shard", shard[0]) <= check_count("the number of shards", shard[1]):
        raise InputError(f"There is no shard {shard[0]} of {shard[1]}; they are numbered from 1.")
    return [handle for handle in handles if zlib.crc32(handle.encode()) % shard[1] == shard[0] - 1]
