"""Bluesky and Mastodon on loopback, as their references describe them, with limits and faults to order.

Account i is ``did:plc:i`` with handle ``user{i}.test`` on Bluesky, and id ``1000 + i`` with handle ``user{i}`` on
Mastodon.
"""

import json
import threading
import time
from collections import Counter, defaultdict
from contextlib import suppress
from datetime import UTC, datetime
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit


class Network(ThreadingHTTPServer):
    """`fault(path, query, times asked)` may return a (status, headers, body) in place of the true reply."""

    daemon_threads, request_queue_size = True, 200

    def __init__(self, followers, *, delay=0.0, limit=None, window=1.0, shared_limit=False, skew=0.0):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.followers, self.delay, self.skew = followers, delay, skew
        self.limit, self.window, self.shared_limit = limit, window, shared_limit
        self.hidden, self.silent, self.gone, self.remote, self.filtered, self.bad_tokens = (set() for _ in range(6))
        self.names, self.fault = {}, lambda path, query, times: None
        self.asked, self.tokens, self.agents, self.connections, self.exceeded = Counter(), Counter(), set(), 0, 0
        self._used, self._lock = defaultdict(int), threading.Lock()

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()

    def handle_error(self, *_):
        """Clients hang up on purpose."""

    def following(self, account):
        return [other for other, fans in self.followers.items() if account in fans]

    def count(self, token):
        """Requests left in this window, which is negative once it is exceeded, and when it ends."""
        with self._lock:
            number = int((time.time() + self.skew) / self.window)
            key = (None if self.shared_limit else token, number)
            self._used[key] += 1
            self.exceeded += self._used[key] > self.limit
            return self.limit - self._used[key], (number + 1) * self.window


class Handler(BaseHTTPRequestHandler):
    protocol_version, wbufsize, disable_nagle_algorithm = "HTTP/1.1", 1 << 16, True

    def setup(self):
        super().setup()
        self.server.connections += 1

    def log_message(self, *_):
        pass

    def date_time_string(self, timestamp=None):
        return super().date_time_string(time.time() + self.server.skew)

    def do_GET(self):
        network, url = self.server, urlsplit(self.path)
        query, token, is_bluesky = parse_qs(url.query), self.headers.get("Authorization"), url.path.startswith("/xrpc")
        network.asked[self.path] += 1
        network.tokens[token] += 1
        network.agents.add(self.headers.get("User-Agent"))
        left, limits = 0, {}
        if network.limit:
            left, reset = network.count(token)
            prefix, when = (
                ("", int(reset))
                if is_bluesky
                else ("X-", datetime.fromtimestamp(reset, UTC).isoformat().replace("+00:00", "Z"))
            )
            limits = {
                f"{prefix}RateLimit-Limit": network.limit,
                f"{prefix}RateLimit-Remaining": max(left, 0),
                f"{prefix}RateLimit-Reset": when,
            }
        time.sleep(network.delay)
        if left < 0:
            reply = 429, {}, {"error": "RateLimitExceeded"}
        elif token in network.bad_tokens:
            reply = (400, {}, {"error": "ExpiredToken"}) if is_bluesky else (401, {}, {"error": f"{token} is invalid"})
        else:
            answer = self.bluesky if is_bluesky else self.mastodon
            reply = network.fault(url.path, query, network.asked[self.path]) or answer(url.path, query)
        status, headers, body = reply
        body = body if isinstance(body, bytes) else json.dumps(body).encode()
        with suppress(OSError):
            self.send_response(status)
            for name, value in {**limits, "Content-Length": len(body), **headers}.items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(body)

    def bluesky(self, path, query):
        network, method = self.server, path.rpartition(".")[2]

        def number(actor):
            digits = "".join(filter(str.isdigit, actor))
            return int(digits) if digits and int(digits) not in network.gone else None

        def profile(at, detailed=False):
            labels = [{"val": "!no-unauthenticated"}] * (at in network.hidden)
            view = {
                "did": f"did:plc:{at}",
                "handle": f"user{at}.test",
                "displayName": network.names.get(at, f"User {at}"),
                "description": f"Fan no. {at}\nof <R&B>",
                "labels": labels,
            }
            return view | (
                {"followersCount": len(network.followers.get(at, ())), "followsCount": len(network.following(at))}
                if detailed
                else {}
            )

        if method == "getProfiles":
            if len(query["actors"]) > 25:
                return 400, {}, {"error": "InvalidRequest"}
            return 200, {}, {"profiles": [profile(at, True) for at in map(number, query["actors"]) if at is not None]}
        account, limit, start = (
            number(query["actor"][0]),
            int(query.get("limit", [50])[0]),
            int(query.get("cursor", [0])[0]),
        )
        if account is None or limit > 100:
            return 400, {}, {"error": "InvalidRequest", "message": "Profile not found" if account is None else "limit"}
        if method == "getProfile":
            return 200, {}, profile(account, True)
        listed = network.followers.get(account, []) if method == "getFollowers" else network.following(account)
        page = [profile(at) for at in listed[start : start + limit] if at not in network.filtered]
        cursor = {"cursor": str(start + limit)} if start + limit <= len(listed) else {}
        return (
            200,
            {},
            {"subject": profile(account), "followers" if method == "getFollowers" else "follows": page, **cursor},
        )

    def mastodon(self, path, query):
        network = self.server

        def entity(at):
            return {
                "id": str(1000 + at),
                "acct": f"user{at}" + "@elsewhere.test" * (at in network.remote),
                "display_name": network.names.get(at, f"User {at}"),
                "note": f"<p>Fan no. {at}</p><p>of &lt;<span>R&amp;</span><b>B</b>&gt;</p>",
                "followers_count": len(network.followers.get(at, ())),
                "following_count": 1,
                "hide_collections": None if at in network.silent else at in network.hidden,
            }

        digits = (
            "".join(filter(str.isdigit, query["acct"][0].partition("@")[0]))
            if path.endswith("lookup")
            else str(int(path.split("/")[4]) - 1000)
        )
        if not digits or int(digits) in network.gone:
            return 404, {}, {"error": "Record not found"}
        account = int(digits)
        if path.endswith("lookup"):
            return 200, {}, entity(account)
        listed = network.followers.get(account, []) if path.endswith("followers") else network.following(account)
        listed = [] if account in network.hidden | network.silent else listed
        limit, end = min(int(query.get("limit", [40])[0]), 80), int(query.get("max_id", [len(listed)])[0])
        page = listed[max(end - limit, 0) : end][::-1]  # newest first, by the follow's id and not the account's
        links = [f'<{network.url}{path}?limit={limit}&max_id={end - limit}>; rel="next"'] * (len(page) == limit)
        links += [f'<{network.url}{path}?limit={limit}&since_id={end}>; rel="prev"'] * bool(page)
        return 200, {"Link": ", ".join(links)} if links else {}, [entity(at) for at in page]
