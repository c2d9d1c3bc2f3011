"""One request to the chosen server, with retries, within the limits and the budget."""

import asyncio
import json
import random
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

import httpx

from explorer.crawler.services import Malformed, Request, Service
from explorer.crawler.tokens import Stop, TokenPool, seconds_until
from explorer.version import __version__

Parsed = TypeVar("Parsed")
LARGEST_REPLY = 16 << 20
FIRST_PAUSE = 0.5  # seconds; it doubles with each failure
_TOKEN_REFUSED = 0  # in place of the reply's status: try again with another
_TRIES, _MOST_429S = 5, 12
_MOST_FAILURES_IN_A_ROW = 150


class Refused(Exception):
    """No answer can be had for this request: `kind` is "gone", "hidden" or "failed"."""

    def __init__(self, kind: str, reason: str) -> None:
        super().__init__(reason)
        self.kind = kind


def user_agent(contact: str | None) -> str:
    return f"community-explorer/{__version__} (follower-graph crawler{f'; {contact}' if contact else ''})"


@dataclass
class Fetcher:
    service: Service
    server: str
    tokens: TokenPool
    budget: int
    timeout: float
    contact: str | None
    requests: int = 0
    _failures: int = 0
    _ssl: Any = None

    def new_client(self) -> httpx.AsyncClient:
        """One persistent connection. A client for each worker is much cheaper than httpx's shared pool."""
        self._ssl = self._ssl or httpx.create_ssl_context()
        agent = user_agent(self.contact)
        limits = httpx.Limits(max_connections=1, keepalive_expiry=60)
        return httpx.AsyncClient(
            headers={"User-Agent": agent, "Accept": "application/json"}, verify=self._ssl, timeout=None, limits=limits
        )

    async def get(
        self, client: httpx.AsyncClient, request: Request, parse: Callable[[Any, str | None], Parsed]
    ) -> Parsed:
        """`parse` takes the JSON and the link to the next page, and may raise `Malformed`, which is retried."""
        path, query = request
        url, failures, limited = httpx.URL(self.server + path, params=tuple(query)), 0, 0
        while True:
            try:
                response, body = await self._send(client, url, limited)
                status = response.status_code
                if status == 200:
                    link = response.links.get("next", {}).get("url")
                    parsed = parse(json.loads(body), link and self.tokens.scrub(link.encode(errors="replace")).decode())
                    self._failures = 0
                    return parsed
                if status == 429 and limited < _MOST_429S:
                    limited += 1
                    continue
                if status == 429:
                    raise Stop("The server keeps answering 429, too many requests. Resume later.")
                if status == _TOKEN_REFUSED:
                    continue
                if 400 <= status < 500 and status != 408:
                    kind = self.service.refusal(status, said := _json_or_none(body))
                    raise Refused(kind, self.service.why_gone(status, said) if kind == "gone" else f"HTTP {status}")
                url, reason = self._redirected(url, response), f"HTTP {status}"
            except (httpx.HTTPError, httpx.InvalidURL, TimeoutError, ValueError, RecursionError, Malformed) as error:
                reason = _reason(error)
            failures, self._failures = failures + 1, self._failures + 1
            if self._failures >= _MOST_FAILURES_IN_A_ROW:
                raise Stop(f"The server seems to be down ({reason}). Resume later.")
            if failures == _TRIES:
                raise Refused("failed", reason)
            await asyncio.sleep(FIRST_PAUSE * 2 ** (failures - 1) * random.uniform(1, 1.3))

    def _redirected(self, url: httpx.URL, response: httpx.Response) -> httpx.URL:
        if not response.has_redirect_location:
            return url
        target = url.join(response.headers["location"])
        if (target.scheme, target.host, target.port, target.userinfo) != (url.scheme, url.host, url.port, url.userinfo):
            raise Refused("failed", "a redirect to another host, which is not followed; name that host with --server")
        return target

    async def _send(self, client: httpx.AsyncClient, url: httpx.URL, limited: int) -> tuple[httpx.Response, bytes]:
        self._check_budget()
        token, headers, rest = await self.tokens.take(), None, None
        try:
            self._check_budget()
            self.requests += 1
            async with asyncio.timeout(self.timeout), client.stream("GET", url, headers=token.headers()) as response:
                headers, body = response.headers if response.status_code < 500 else None, bytearray()
                if response.status_code == 429 or response.status_code >= 500:
                    rest = seconds_until(response.headers.get("retry-after"), response.headers)
                if response.status_code == 429:
                    rest = max(rest or 0, min(FIRST_PAUSE * 2**limited, 60))
                async for piece in response.aiter_bytes():
                    body += piece
                    if len(body) > LARGEST_REPLY:
                        raise Malformed("the reply is far too large")
        finally:
            self.tokens.give_back(token, headers, rest=rest)
        if (
            400 <= response.status_code < 500
            and self.service.refusal(response.status_code, _json_or_none(body)) == "bad token"
        ):
            self.tokens.retire(token)
            response.status_code = _TOKEN_REFUSED
        return response, self.tokens.scrub(bytes(body))

    def _check_budget(self) -> None:
        if self.requests >= self.budget:
            raise Stop(f"The budget of {self.budget:,} requests is spent. Run it again to go on.")


def _reason(error: Exception) -> str:
    if isinstance(error, Malformed):
        return str(error)
    return "broken JSON" if isinstance(error, ValueError) else type(error).__name__


def _json_or_none(body: bytes | bytearray) -> object:
    try:
        return json.loads(body)
    except (ValueError, RecursionError):
        return None
