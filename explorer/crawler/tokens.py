"""A pool of access tokens, each used only within the limits that the server announces for it."""

import asyncio
import math
import os
import re
import time
from collections.abc import Mapping
from datetime import datetime
from email.utils import parsedate_to_datetime

from explorer.graph.errors import InputError

LONGEST_WAIT = 3600.0


class Stop(Exception):
    """The crawl cannot go on for now; what it has is kept."""


def tokens_from_environment(service: str) -> list[str]:
    names = (f"{service.upper()}_TOKENS", f"{service.upper()}_TOKEN")
    tokens = list(
        dict.fromkeys(token for name in names for token in re.split(r"[\s,]+", os.environ.get(name, "")) if token)
    )
    if not all(re.fullmatch(r"[!-~]+", token) for token in tokens):
        raise InputError(f"A token in {names[0]} has characters that no token has. Separate tokens with commas.")
    return tokens


def _moment(text: str) -> float | None:
    for parse in (datetime.fromisoformat, parsedate_to_datetime):
        try:
            return parse(text).timestamp()
        except (ValueError, OverflowError, OSError):
            continue
    return None


def seconds_until(text: str | None, headers: Mapping[str, str]) -> float | None:
    """From seconds to wait, Unix time (Bluesky), ISO 8601 (Mastodon) or an HTTP date, by the server's own clock."""
    if text is None:
        return None
    now, theirs = time.time(), _moment(headers.get("date", ""))
    now = theirs if theirs is not None and not -0.5 < now - theirs < 2 else now
    if re.fullmatch(r"\d{1,12}(\.\d+)?", text := text.strip(), re.ASCII):
        return float(text) if float(text) < 1e9 else math.floor(float(text)) + 1 - now  # Unix time comes rounded down
    moment = _moment(text)
    return None if moment is None else moment - now + 0.05


class Token:
    """`windows` maps the time of each reset to the requests left until then. Its repr does not show the secret."""

    def __init__(self, secret: str | None) -> None:
        self._secret = secret
        self.windows: dict[float, int] = {}
        self.in_flight = 0
        self.is_unlimited = False  # no limit has been announced

    def headers(self) -> dict[str, str]:
        return {"Authorization": f"Bearer {self._secret}"} if self._secret else {}


class TokenPool:
    def __init__(self, secrets: list[str]) -> None:
        self._secrets = [secret.encode() for secret in secrets]
        self._tokens = [Token(secret) for secret in secrets] or [Token(None)]
        self._changed = asyncio.Event()
        self._is_shared = False  # the server counts the tokens together, by user or by address
        self.resting_until = 0.0

    def scrub(self, remote: bytes) -> bytes:
        """A server may echo a token; it must not reach a file or a message."""
        for secret in self._secrets:
            remote = remote.replace(secret, b"[token]") if len(secret) >= 8 else remote
        return remote

    async def take(self) -> Token:
        while True:
            if not self._tokens:
                raise Stop(
                    "The server refused every token, or wants one. Set valid tokens in the environment, and name --server."
                )
            token, now = max(self._tokens, key=self._room), time.monotonic()
            if self._room(token) > 0:
                token.in_flight += 1
                return token
            spent = [
                max((end for end, left in each.windows.items() if left <= 0), default=now) for each in self._tokens
            ]
            self.resting_until = min(spent)
            if self.resting_until - now > LONGEST_WAIT:
                raise Stop(f"The server's limit resets in {(self.resting_until - now) / 3600:.1f} hours. Resume then.")
            self._changed.clear()
            try:
                async with asyncio.timeout(
                    min((end for each in self._tokens for end in each.windows), default=now + 60) - now
                ):
                    await self._changed.wait()
            except TimeoutError:
                continue

    def give_back(self, token: Token, headers: Mapping[str, str] | None, *, rest: float | None = None) -> None:
        """`headers` are the reply's, or None if there was none. `rest` closes the token for that many seconds."""
        token.in_flight -= 1
        for other in self._tokens if self._is_shared else [token]:
            other.windows = {end: left - 1 for end, left in other.windows.items()}
        if headers is not None:
            self._learn(token, headers)
        for other in (self._tokens if self._is_shared else [token]) if rest is not None else ():
            other.windows[time.monotonic() + (rest or 0)] = 0
        self._changed.set()

    def retire(self, token: Token) -> None:
        self._tokens = [other for other in self._tokens if other is not token]
        self._changed.set()

    def _learn(self, token: Token, headers: Mapping[str, str]) -> None:
        left, reset = (
            headers.get(f"ratelimit-{name}", headers.get(f"x-ratelimit-{name}")) for name in ("remaining", "reset")
        )
        wait = seconds_until(reset, headers)
        if wait is None or not re.fullmatch(r"-?\d{1,12}", left or "", re.ASCII):
            token.is_unlimited = not token.windows
            return
        token.is_unlimited, end, remaining = False, time.monotonic() + max(wait, 0.01), int(left or 0)
        same = next((known for known in token.windows if abs(known - end) < 0.3), None)
        expected = remaining if same is None else token.windows.pop(same)
        self._is_shared |= remaining < expected - token.in_flight and len(self._tokens) > 1
        for other in self._tokens if self._is_shared else [token]:
            # Our own count is lower than the server's while replies overtake each other.
            other.windows[max(end, same or end)] = min(remaining, expected)

    def _room(self, token: Token) -> float:
        """How many more requests may be sent now. Until a limit is known, one at a time finds it out."""
        now = time.monotonic()
        token.windows = {end: left for end, left in token.windows.items() if end > now}
        allowed = min(token.windows.values()) if token.windows else 1e9 if token.is_unlimited else 1
        return allowed - (sum(each.in_flight for each in self._tokens) if self._is_shared else token.in_flight)
