"""A pool of access tokens, each used only within the limits that the server announces for it."""

import asyncio
import math
import os
import re
import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime
from email.utils import parsedate_to_datetime

from explorer.errors import InputError

LONGEST_WAIT = 3600.0
_SECONDS = r"[0-9]{1,12}(\.[0-9]+)?"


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
    if re.fullmatch(_SECONDS, text := text.strip()):
        return float(text) if float(text) < 1e9 else math.floor(float(text)) + 1 - now  # Unix time comes rounded down
    moment = _moment(text)
    return None if moment is None else moment - now + 0.05


class Token:
    """Its repr does not show the secret."""

    def __init__(self, secret: str | None) -> None:
        self._secret = secret
        self.in_flight = 0
        self.rests_until = 0.0
        self.is_unlimited = False  # its last reply announced no limit

    def headers(self) -> dict[str, str]:
        return {"Authorization": f"Bearer {self._secret}"} if self._secret else {}


@dataclass
class Window:
    """An announced limit until `end`, with the requests `left` for each token that has been told of it.

    Servers may count tokens together, by user or by address. They are taken to do so until two tokens are told the
    same number, which one counter cannot do.
    """

    end: float
    left: dict[Token, int] = field(default_factory=dict)
    told: dict[int, Token] = field(default_factory=dict)
    is_shared: bool = True

    def announce(self, token: Token, remaining: int) -> None:
        self.left[token] = min(self.left.get(token, remaining), remaining)
        if remaining > 0 and self.is_shared and self.told.setdefault(remaining, token) is not token:
            self.is_shared = False

    def counted_with(self, token: Token) -> list[Token]:
        return list(self.left) if self.is_shared else [token]


class TokenPool:
    def __init__(self, secrets: list[str], advice: str = "") -> None:
        self._advice = advice
        self._secrets = [secret.encode() for secret in secrets]
        self.are_used = bool(secrets)
        self._tokens = [Token(secret) for secret in secrets] or [Token(None)]
        self._windows: dict[tuple[int, str], Window] = {}
        self._changed = asyncio.Event()
        self.resting_until = 0.0

    def scrub(self, remote: bytes) -> bytes:
        """A server may echo a token; it must not reach a file or a message."""
        for secret in self._secrets:
            remote = remote.replace(secret, b"[token]") if len(secret) >= 8 else remote
        return remote

    async def take(self) -> Token:
        while self._tokens:
            now = time.monotonic()
            self._windows = {key: window for key, window in self._windows.items() if window.end > now}
            for token in self._tokens:
                if token.rests_until <= now and self._room(token) > 0:
                    token.in_flight += 1
                    self._tokens.sort(key=lambda other: other is token)  # they take turns
                    return token
            self.resting_until = min(map(self._closed_until, self._tokens))
            if self.resting_until - now > LONGEST_WAIT:
                raise Stop(f"The server's limit resets in {(self.resting_until - now) / 3600:.1f} hours. Resume then.")
            ends = [window.end for window in self._windows.values()] + [token.rests_until for token in self._tokens]
            self._changed.clear()
            with suppress(TimeoutError):
                async with asyncio.timeout(min((end - now for end in ends if end > now), default=None)):
                    await self._changed.wait()
        cause = "refused every token, or they have expired" if self._secrets else "wants a token"
        raise Stop(f"The server {cause}. {self._advice} Then run the crawl again, and it goes on from here.")

    def give_back(self, token: Token, headers: Mapping[str, str] | None, *, rest: float | None = None) -> None:
        """`headers` are the reply's, or None if there was none. `rest` closes the token for that many seconds."""
        token.in_flight -= 1
        token.rests_until = max(token.rests_until, time.monotonic() + (rest or 0))
        named = None if headers is None else self._learn(token, headers)
        for window in self._own_windows(token):
            if window is not named:  # a reply names only the tightest limit, but counts against all
                window.left.update({other: window.left[other] - 1 for other in window.counted_with(token)})
        self._changed.set()

    def retire(self, token: Token) -> None:
        self._tokens = [other for other in self._tokens if other is not token]
        self._changed.set()

    def _learn(self, token: Token, headers: Mapping[str, str]) -> Window | None:
        limit, left, reset = (
            headers.get(f"ratelimit-{name}", headers.get(f"x-ratelimit-{name}", ""))
            for name in ("limit", "remaining", "reset")
        )
        wait = seconds_until(reset, headers)
        token.is_unlimited = wait is None or not re.fullmatch(r"-?\d{1,12}", left, re.ASCII)
        if wait is None or token.is_unlimited:
            return None
        end, when = (
            time.monotonic() + max(wait, 0.01),
            float(reset) if re.fullmatch(_SECONDS, reset) else _moment(reset) or 0,
        )
        window = self._windows.setdefault((int(when if when >= 1e9 else end), limit), Window(end))
        window.announce(token, int(left))
        return window

    def _own_windows(self, token: Token) -> list[Window]:
        return [window for window in self._windows.values() if token in window.left]

    def _room(self, token: Token) -> int:
        """How many more requests may be sent now. Until a token's limit is known, one at a time finds it out."""
        if not (windows := self._own_windows(token)):
            return 1 if token.is_unlimited else 1 - token.in_flight
        probing = sum(not self._own_windows(other) for other in self._tokens)  # these may turn out to share it
        rooms = []
        for window in windows:
            sharers = window.counted_with(token)
            left = min(window.left[other] for other in sharers) - sum(other.in_flight for other in sharers)
            rooms.append(left - probing if window.is_shared else left)
        return min(rooms)

    def _closed_until(self, token: Token) -> float:
        spent = (w.end for w in self._own_windows(token) if min(w.left[other] for other in w.counted_with(token)) <= 0)
        return max([token.rests_until, *spent])
