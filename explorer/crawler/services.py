"""What differs between the services: addresses, paging, and the meaning of errors. Nothing here does I/O."""

import html
import re
from typing import NamedTuple
from urllib.parse import parse_qsl, quote, urlencode, urlsplit

from explorer.errors import InputError, shorten
from explorer.graph.types import JSON
from explorer.io.formats.crawl_folder import FETCHED_WITH_A_TOKEN, NO_HANDLE
from explorer.io.write import printable

FOLLOWERS, FOLLOWING = "followers", "following"
_LONGEST_BIO, _LONGEST_BIO_SENT = 2000, 20_000  # characters; the second counts markup too
_NO_SUCH_ACCOUNT = "no such account"
_UNAVAILABLE = {"AccountTakedown": "the account is suspended", "AccountDeactivated": "the account is deactivated"}
Request = tuple[str, list[tuple[str, str]]]  # a path and its query


class Account(NamedTuple):
    id: str
    handle: str | None = None
    name: str | None = None
    followers: int | None = None
    following: int | None = None
    hidden: bool = False
    gone: bool = False
    remote: bool = False
    bio: str | None = None


class Page(NamedTuple):
    """`flaw` says why the list cannot be complete, if that is so."""

    accounts: list[Account]
    cursor: str | None
    flaw: str = ""


class Malformed(Exception):
    """A reply that does not have the documented shape."""


def _text(value: JSON) -> str | None:
    return printable(value[:640]).strip() or None if isinstance(value, str) else None


def _bio(value: JSON, *, is_html: bool = False) -> str | None:
    """As one line of plain text."""
    if not isinstance(value, str):
        return None
    text = value[:_LONGEST_BIO_SENT]
    if is_html:  # paragraphs and breaks part words; links are cut into spans, which must not
        text = html.unescape(re.sub(r"<[^<>]*>", "", re.sub(r"(?i)<(br|/?p|/?li)\b[^<>]*>", " ", text)))
    return printable(" ".join(text.split()))[:_LONGEST_BIO] or None


def _count(value: JSON) -> int | None:
    return value if type(value) is int and 0 <= value < 2**53 else None


def _id(record: JSON, key: str) -> str:
    value = record.get(key) if isinstance(record, dict) else None
    if not isinstance(value, str) or not re.fullmatch(r"[A-Za-z0-9][\w:.%-]{0,2047}", value, re.ASCII):
        raise Malformed("an account has no usable id")
    return value


class Service:
    name: str
    page_size: int
    profiles_at_once = 0  # where a list does not give follower counts, they take a request of their own
    leaves_out_hidden = False  # whether a hidden account hides itself, and not only its lists
    token_help: str
    flaw_of_a_token = ""  # why a list that was fetched with a token may not be whole

    @staticmethod
    def clean_handle(handle: str) -> str:
        raise NotImplementedError

    def lookup(self, handle: str, host: str) -> Request:
        raise NotImplementedError

    def listing(self, account: str, direction: str, cursor: str | None) -> Request:
        raise NotImplementedError

    def profiles(self, ids: list[str]) -> Request:
        raise NotImplementedError

    def account(self, record: JSON) -> Account:
        raise NotImplementedError

    def page(self, body: JSON, next_link: str | None, direction: str) -> Page:
        raise NotImplementedError

    def refusal(self, status: int, body: JSON) -> str:
        """One of "gone", "hidden", "bad token" or "failed", for a reply from 400 to 499."""
        raise NotImplementedError

    def why_gone(self, status: int, body: JSON) -> str:
        """In words, for a reply that `refusal` calls "gone"."""
        raise NotImplementedError

    def accounts(self, records: JSON, cursor: str | None = None) -> Page:
        if not isinstance(records, list):
            raise Malformed("the list of accounts is missing")
        accounts, flaw = [], ""
        for record in records:
            try:
                accounts.append(self.account(record))
            except Malformed as error:
                flaw = str(error)
        return Page(accounts, cursor, flaw)


class Bluesky(Service):
    name, page_size, profiles_at_once = "bluesky", 100, 25
    leaves_out_hidden = True
    flaw_of_a_token = FETCHED_WITH_A_TOKEN
    token_help = (
        "A Bluesky token is the accessJwt that com.atproto.server.createSession gives, not an app password, and it "
        "lasts about two hours. Put a fresh one in BLUESKY_TOKENS and name your account's own server (its PDS) with "
        "--server; or use neither, as the public server needs no token."
    )

    @staticmethod
    def clean_handle(handle: str) -> str:
        handle = re.sub(r"^(https://bsky\.app/profile/|@)", "", handle.strip()).rstrip("/")
        if not re.fullmatch(r"[\w:.%-]+", handle, re.ASCII):
            raise InputError(f"{shorten(handle)!r} is not a Bluesky handle or DID. Write it as name.bsky.social.")
        if handle.lower() == NO_HANDLE:
            raise InputError(
                f"{NO_HANDLE} stands in for any handle that could not be verified. Give the account's DID."
            )
        return handle if handle.startswith("did:") else handle.lower()

    def lookup(self, handle: str, host: str) -> Request:
        return "/xrpc/app.bsky.actor.getProfile", [("actor", handle)]

    def listing(self, account: str, direction: str, cursor: str | None) -> Request:
        query = [("actor", account), ("limit", str(self.page_size)), *([("cursor", cursor)] if cursor else [])]
        return f"/xrpc/app.bsky.graph.{'getFollowers' if direction == FOLLOWERS else 'getFollows'}", query

    def profiles(self, ids: list[str]) -> Request:
        return "/xrpc/app.bsky.actor.getProfiles", [("actors", account) for account in ids]

    def account(self, record: JSON) -> Account:
        did, labels = _id(record, "did"), record.get("labels")
        values = (
            [label.get("val") for label in labels if isinstance(label, dict) and not label.get("neg")]
            if isinstance(labels, list)
            else []
        )
        if "!no-unauthenticated" in values:  # with a token too: what is collected gets shown to people who have none
            return Account(did, hidden=True)
        counts = _count(record.get("followersCount")), _count(record.get("followsCount"))
        handle = _text(record.get("handle"))
        name, bio = _text(record.get("displayName")), _bio(record.get("description"))
        return Account(did, None if handle == NO_HANDLE else handle, name, *counts)._replace(bio=bio)

    def page(self, body: JSON, next_link: str | None, direction: str) -> Page:
        """Blocked and deleted accounts are dropped after paging, so a short or empty page is not the end."""
        if not isinstance(body, dict) or not isinstance(body.get("cursor") or "", str):
            raise Malformed("the page is not an object with a cursor")
        return self.accounts(body.get("followers" if direction == FOLLOWERS else "follows"), _text(body.get("cursor")))

    def refusal(self, status: int, body: JSON) -> str:
        error, message = (str(body.get(key, "")) if isinstance(body, dict) else "" for key in ("error", "message"))
        if status == 401 or error in ("ExpiredToken", "InvalidToken"):
            return "bad token"
        if error in _UNAVAILABLE or (status == 400 and "not found" in message.lower()):
            return "gone"
        return "hidden" if error.startswith("Blocked") else "failed"

    def why_gone(self, status: int, body: JSON) -> str:
        return _UNAVAILABLE.get(str(body.get("error")), _NO_SUCH_ACCOUNT)


class Mastodon(Service):
    name, page_size = "mastodon", 80
    token_help = (
        "Make a token under Preferences > Development on that server, with the scope read:accounts. Put it in "
        "MASTODON_TOKENS, and name the server with --server."
    )

    @staticmethod
    def clean_handle(handle: str) -> str:
        handle = re.sub(r"^https://([^/]+)/@([^/@]+)/?$", r"\2@\1", handle.strip()).removeprefix("@").lower()
        if not re.fullmatch(r"[\w.-]+(@[\w.-]+(:\d+)?)?", handle):
            raise InputError(f"{shorten(handle)!r} is not a Mastodon handle. Write it as name@server.")
        return handle

    def lookup(self, handle: str, host: str) -> Request:
        return "/api/v1/accounts/lookup", [("acct", handle.removesuffix(f"@{host}"))]

    def listing(self, account: str, direction: str, cursor: str | None) -> Request:
        return f"/api/v1/accounts/{quote(account, safe='')}/{direction}", [
            ("limit", str(self.page_size)),
            *parse_qsl(cursor or ""),
        ]

    def account(self, record: JSON) -> Account:
        account, handle = _id(record, "id"), _text(record.get("acct"))
        counts = _count(record.get("followers_count")), _count(record.get("following_count"))
        flags = record.get("hide_collections") is True, record.get("suspended") is True, "@" in (handle or "")
        name, bio = _text(record.get("display_name")), _bio(record.get("note"), is_html=True)
        return Account(account, handle, name, *counts, *flags, bio)

    def page(self, body: JSON, next_link: str | None, direction: str) -> Page:
        """Only the link's paging parameters are used, on our own server, so a link can lead nowhere else."""
        try:
            query = parse_qsl(urlsplit(next_link or "").query)
        except ValueError:
            query = []
        cursor = urlencode([pair for pair in query if pair[0] in ("max_id", "min_id", "since_id", "offset", "page")])
        page = self.accounts(body, cursor or None)
        return page._replace(flaw="the link to the next page was unusable") if next_link and not cursor else page

    def refusal(self, status: int, body: JSON) -> str:
        return {401: "bad token", 404: "gone", 410: "gone"}.get(status, "failed")

    def why_gone(self, status: int, body: JSON) -> str:
        return "the account is suspended or deleted" if status == 410 else _NO_SUCH_ACCOUNT


SERVICES: dict[str, type[Service]] = {"bluesky": Bluesky, "mastodon": Mastodon}
