"""The asynchronous workers of a crawl."""

import asyncio
from collections.abc import Awaitable, Callable, Iterator
from contextlib import AsyncExitStack
from dataclasses import dataclass
from functools import partial
from urllib.parse import urlsplit

import httpx

from explorer.crawler.fetching import Fetcher, Refused
from explorer.crawler.services import FOLLOWERS, FOLLOWING, Account, Page
from explorer.crawler.store import Store, Task
from explorer.crawler.tokens import Stop

Job = Callable[[httpx.AsyncClient], Awaitable[None]]


@dataclass
class Engine:
    """`estimate` is the requests made so far plus those expected; it is known before any list is fetched."""

    store: Store
    fetcher: Fetcher
    ego: bool
    spread: int | None
    estimate: int | None = None

    async def run(self, handles: list[str], concurrency: int, only_estimate: bool) -> None:
        async with AsyncExitStack() as stack:
            clients = [await stack.enter_async_context(self.fetcher.new_client()) for _ in range(concurrency)]
            await _work_through((partial(self._look_up, handle) for handle in self.store.begin_run(handles)), clients)
            while True:
                if self.spread is not None:
                    self.store.spread_to(self.spread)
                self.estimate = self.fetcher.requests + self.store.pages_left(self.fetcher.service.page_size, self.ego)
                if only_estimate:
                    return
                if tasks := self.store.waiting(10_000):
                    await _work_through((partial(self._fetch_list, task) for task in tasks), clients)
                elif self.spread is not None and self.fetcher.service.profiles_at_once and self.store.uncounted("", 1):
                    await _work_through(self._profile_jobs(), clients)
                else:
                    return

    async def _look_up(self, handle: str, client: httpx.AsyncClient) -> None:
        service, direction = self.fetcher.service, FOLLOWING if self.ego else FOLLOWERS
        try:
            request = service.lookup(handle, urlsplit(self.fetcher.server).netloc)
            account = await self.fetcher.get(client, request, lambda body, _: service.account(body))
        except Refused as refusal:
            self.store.looked_up(
                handle, None, direction, str(refusal) if refusal.kind == "gone" else f"look-up failed ({refusal})"
            )
        else:
            self.store.looked_up(handle, account, direction)

    async def _fetch_list(self, task: Task, client: httpx.AsyncClient) -> None:
        service, owner = self.fetcher.service, self.store.account(task.account)
        if owner.hidden or owner.gone:
            self.store.end(task, "gone" if owner.gone else "hidden")
            return
        try:
            while True:
                request = service.listing(task.account, task.direction, task.cursor)
                page: Page = await self.fetcher.get(client, request, partial(service.page, direction=task.direction))
                if service.leaves_out_hidden:
                    page = page._replace(accounts=[account for account in page.accounts if not account.hidden])
                if self.fetcher.tokens.are_used:
                    page = page._replace(flaw=page.flaw or service.flaw_of_a_token)
                onward: list[Account] = page.accounts if self.ego and task.depth == 0 else []
                if not self.store.save_page(task, page, onward, hides_by_silence=service.name == "mastodon"):
                    return
                task = task._replace(cursor=page.cursor)
        except Refused as refusal:
            self.store.end(task, refusal.kind, str(refusal))

    def _profile_jobs(self) -> Iterator[Job]:
        last = ""
        while ids := self.store.uncounted(last, self.fetcher.service.profiles_at_once):
            last = ids[-1]
            yield partial(self._fetch_profiles, ids)

    async def _fetch_profiles(self, ids: list[str], client: httpx.AsyncClient) -> None:
        service = self.fetcher.service
        try:
            page = await self.fetcher.get(
                client,
                service.profiles(ids),
                lambda body, _: service.accounts(body.get("profiles") if isinstance(body, dict) else None),
            )
        except Refused as refusal:
            raise Stop(f"Follower counts could not be fetched ({refusal}). Resume later.") from None
        self.store.save_profiles(ids, page.accounts)


async def _work_through(jobs: Iterator[Job], clients: list[httpx.AsyncClient]) -> None:
    """When one worker must stop, the others still save the pages that they have asked for."""

    async def work(client: httpx.AsyncClient) -> None:
        for job in jobs:
            await job(client)

    for outcome in await asyncio.gather(*map(work, clients), return_exceptions=True):
        if isinstance(outcome, BaseException):
            raise outcome
