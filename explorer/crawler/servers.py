"""Which server a crawl asks: checking one that is named, and finding a Mastodon handle's own through WebFinger."""

import ipaddress
import json
import time
from typing import NamedTuple
from urllib.parse import quote, urlsplit

import httpx
from defusedxml import ElementTree

from explorer.errors import InputError, shorten
from explorer.graph.types import JSON

PUBLIC_BLUESKY = "https://public.api.bsky.app"
_MOST_REDIRECTS, _LARGEST_REPLY = 5, 1 << 20
_JRD = "application/jrd+json"
_NAME_IT = "Name the Mastodon server with --server (server= in Python)."


def checked_server(server: str, has_tokens: bool) -> str:
    try:
        parts = urlsplit(server if "://" in server else f"https://{server}")
        is_plain = (
            parts.hostname
            and parts.port != 0
            and not (parts.username or parts.password or parts.query or parts.fragment)
        )
    except (ValueError, TypeError):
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


def mastodon_server(handles: list[str], agent: str, timeout: float) -> str:
    """The host of the API, which need not be the domain in the handles (Mastodon's WEB_DOMAIN). No token is sent."""
    domains = {handle.partition("@")[2] for handle in handles}
    if len(domains) != 1 or "" in domains:
        raise InputError(
            "Say which Mastodon server to ask, with --server (server= in Python): ids belong to one server."
        )
    (domain,), handle = domains, handles[0]
    home = checked_server(f"http://{domain}" if _is_loopback(domain.partition(":")[0]) else domain, has_tokens=False)
    try:
        with httpx.Client(headers={"User-Agent": agent}, timeout=timeout) as client:
            record, answered_by = _webfinger(client, home, handle, time.monotonic() + timeout)
        links = record.get("links") if isinstance(record, dict) else None
        actors = [each.get("href") for each in links or () if isinstance(each, dict) and each.get("rel") == "self"]
        if not actors:  # no such account. A redirect has still shown where the server is
            return answered_by
        subject = str(record.get("subject", handle)).removeprefix("acct:").lower()
        server = _origin(httpx.URL(str(actors[0])), home)
    except (httpx.HTTPError, httpx.InvalidURL, TypeError, TimeoutError) as error:
        raise InputError(f"Could not ask {domain} where its server is ({type(error).__name__}). {_NAME_IT}") from None
    if subject.partition("@")[2] != domain and server != home:
        raise InputError(f"{handle} is another name for {shorten(subject)!r}. Give that handle.")
    return server


class _Reply(NamedTuple):
    status: int
    body: bytes
    server: str  # that gave it, after any redirects


def _webfinger(client: httpx.Client, home: str, handle: str, deadline: float) -> tuple[JSON, str]:
    """The record or None, and the server that gave the last answer.

    As in Mastodon itself, a domain that answers 404 is asked for its host-meta file, which may name another address.
    """
    account = f"acct:{handle}"
    reply = _get(client, httpx.URL(f"{home}/.well-known/webfinger", params={"resource": account}), home, deadline)
    if reply.status == 404:
        host_meta = _get(client, httpx.URL(f"{home}/.well-known/host-meta"), home, deadline, "application/xrd+xml")
        if host_meta.status == 200 and (template := _webfinger_template(host_meta.body)):
            reply = _get(client, httpx.URL(template.replace("{uri}", quote(account, safe=""))), home, deadline)
    try:
        return json.loads(reply.body) if reply.status == 200 else None, reply.server
    except (ValueError, RecursionError):
        return None, reply.server


def _webfinger_template(host_meta: bytes) -> str | None:
    """RFC 6415 calls that link "lrdd". A site that answers every address with a web page has none."""
    try:
        links = ElementTree.fromstring(host_meta, forbid_dtd=True).findall("{*}Link")
    except (ElementTree.ParseError, ValueError, LookupError):
        return None
    return next((link.get("template") for link in links if link.get("rel") == "lrdd"), None)


def _get(client: httpx.Client, url: httpx.URL, home: str, deadline: float, accept: str = _JRD) -> _Reply:
    """Each address on the way is checked before it is asked."""
    for _ in range(_MOST_REDIRECTS):
        server, body = _origin(url, home), b""
        with client.stream("GET", url, headers={"Accept": accept}) as reply:
            if reply.has_redirect_location:
                target = url.join(reply.headers["location"])
                url = target if target.query else target.copy_with(params=url.params)
                continue
            if reply.status_code >= 500 or reply.status_code == 429:
                reply.raise_for_status()
            for piece in reply.iter_bytes():
                body += piece
                if len(body) > _LARGEST_REPLY or time.monotonic() > deadline:
                    raise TimeoutError
        return _Reply(reply.status_code, body, server)
    raise httpx.TooManyRedirects("too many")


def _origin(url: httpx.URL, home: str) -> str:
    """A stranger's answer may lead only to a named https host, and never into this machine or its network."""
    origin = f"{url.scheme}://{url.netloc.decode()}"
    is_named = "." in url.host and url.host.rstrip(".").rpartition(".")[2][:1].isalpha() and ":" not in url.host
    is_public = (
        url.scheme == "https" and is_named and not url.host.rstrip(".").endswith((".localhost", ".local", ".internal"))
    )
    is_all_here = _is_loopback(url.host) and _is_loopback(urlsplit(home).hostname or "")
    if url.userinfo or not (origin == home or is_public or is_all_here):
        raise InputError(f"{home} points to {shorten(origin)}, which is not a public https server. {_NAME_IT}")
    return checked_server(origin, has_tokens=False)
