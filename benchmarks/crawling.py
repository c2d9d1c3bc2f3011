"""The crawler beside a sequential client, against a mock server on loopback that takes 50 ms a request."""

import multiprocessing
import os
import tempfile
import time
from typing import Any

import httpx

from benchmarks.common import heading, in_new_process, ratio
from tests.crawler.mock_server import Network

ACCOUNTS = 240


def serve(followers_each: int, channel: Any) -> None:
    followers = {
        account: range(10**6 * account, 10**6 * account + followers_each) for account in range(1, ACCOUNTS + 1)
    }
    with Network(followers, delay=0.05, limit=3000, window=10) as server:
        channel.send(server.url)
        channel.recv()
        channel.send(server.exceeded)


def sequential_rate(url: str) -> float:
    with httpx.Client(base_url=url) as client:
        start = time.perf_counter()
        for account in range(1, 61):
            client.get("/xrpc/app.bsky.graph.getFollowers", params={"actor": f"did:plc:{account}", "limit": 100}).json()
        return 60 / (time.perf_counter() - start)


def measure(followers_each: int) -> tuple[list[float], float, int]:
    ours, theirs = multiprocessing.Pipe()
    multiprocessing.Process(target=serve, args=(followers_each, theirs), daemon=True).start()
    url = ours.recv()
    with tempfile.TemporaryDirectory() as folder:
        figures = in_new_process(
            "import time, httpx; from explorer import crawl; from benchmarks.common import peak_memory; "
            "start = time.perf_counter()\n"
            f"done = crawl('bluesky', [f'user{{at}}.test' for at in range(1, {ACCOUNTS + 1})], {folder!r}, "
            f"server={url!r})\n"
            "print(done.requests / (time.perf_counter() - start), peak_memory(), done.follows)"
        )
    sequential = sequential_rate(url)
    ours.send("stop")
    return figures, sequential, ours.recv()


if __name__ == "__main__":
    os.environ["no_proxy"] = "127.0.0.1"
    heading("Crawling")
    (_, small, _), _, exceeded = measure(450)
    (rate, large, follows), sequential, more = measure(4550)
    ratio(
        "Request rate over a sequential client's",
        rate / sequential,
        f"{rate:.0f} against {sequential:.0f} a second",
        at_least=10,
    )
    ratio("Requests past an announced limit", exceeded + more, "", at_most=0)
    ratio(
        "Peak memory at ten times the follows", large / small, f"{large / 1e6:.0f} MB for {follows:,.0f}", at_most=1.1
    )
