import asyncio
import logging
import shutil
import sqlite3
import subprocess
import sys
import time
from contextlib import closing
from pathlib import PureWindowsPath

import httpx
import pytest
from click.testing import CliRunner
from explorer_widgets import Workbench

import explorer as ex
from explorer.cli import main
from explorer.crawler import fetching, servers
from explorer.io.formats.crawl_folder import sqlite_address
from tests.crawler.mock_server import Network
from tests.helpers import STORED, edges_of

FOLLOWERS = {
    1: list(range(10, 330)),
    2: list(range(200, 360)),
    3: [1, 2, 10],
    10: list(range(400, 460)),
    400: [500, 501],
}
SECRETS = ["secret-token-one", "secret-token-two"]


@pytest.fixture(autouse=True)
def quick_and_anonymous(monkeypatch):
    monkeypatch.setattr(fetching, "FIRST_PAUSE", 0.01)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    for name in ("BLUESKY_TOKEN", "BLUESKY_TOKENS", "MASTODON_TOKEN", "MASTODON_TOKENS"):
        monkeypatch.delenv(name, raising=False)


@pytest.fixture
def server():
    with Network(FOLLOWERS) as started:
        yield started


class Crawler:
    def __init__(self, service, folder):
        self.service, self.folder = service, folder

    def id(self, at):
        return f"did:plc:{at}" if self.service == "bluesky" else str(1000 + at)

    def handles(self, accounts):
        return [f"user{at}" + ".test" * (self.service == "bluesky") for at in accounts]

    def __call__(self, server, *accounts, out=None, **options):
        return ex.crawl(self.service, self.handles(accounts), out or self.folder, server=server.url, **options)

    def follows(self, *accounts):
        return {(self.id(fan), self.id(account)) for account in accounts for fan in FOLLOWERS[account]}

    def collected(self):
        return edges_of(ex.read_graph(self.folder))

    def status(self, at):
        graph = ex.read_graph(self.folder)
        return graph.nodes.attributes_at([graph.nodes.row(self.id(at))])[0]["list_status"]


@pytest.fixture(params=["bluesky", "mastodon"])
def crawl(request, tmp_path):
    return Crawler(request.param, tmp_path / "crawl")


@pytest.fixture
def with_tokens(crawl, monkeypatch):
    monkeypatch.setenv(f"{crawl.service.upper()}_TOKENS", ",".join(SECRETS))


def is_list(path):
    return path.lower().endswith("followers")


def test_follower_lists_open_as_a_graph_and_as_an_index(crawl, server):
    server.names[2] = "../<b>Zoë</b>\ud800"
    estimate = crawl(server, 1, 2, 3, estimate=True)
    assert (estimate.follows, estimate.requests) == (0, 3)
    result = crawl(server, 1, 2, 3, concurrency=2)
    assert result.finished
    assert result.requests == estimate.estimate - 3
    assert crawl.collected() == crawl.follows(1, 2, 3)
    index = ex.Index.from_file(result)
    assert index.expand(crawl.handles([1])).names[0] == "../<b>Zoë</b>\ufffd"
    assert (index.signatures == ex.Index.build(ex.read_graph(result)).signatures).all()
    assert {path.name for path in crawl.folder.iterdir()} <= {"crawl.sqlite", ".lock"}
    assert all(agent.startswith("community-explorer/") for agent in server.agents)
    assert server.connections <= 5


def test_an_ego_crawl_is_the_two_hop_view(crawl, server):
    graph = ex.read_graph(crawl(server, 400, ego=True))
    assert edges_of(graph) == {(crawl.id(u), crawl.id(v)) for u, v in [(400, 10), (10, 1), (10, 3)]}
    assert list(map(str, ex.ego_view(graph, graph.report.observer).friends)) == [crawl.id(10)]


def test_spreading_reaches_only_big_accounts(crawl, server):
    assert crawl(server, 3, spread=50).finished
    assert crawl.collected() == crawl.follows(3, 1, 2, 10)


def test_an_empty_page_with_a_cursor_is_not_the_end(server, tmp_path):
    server.filtered = set(range(110, 210))
    assert Crawler("bluesky", tmp_path)(server, 1).follows == 220


def test_hidden_deleted_and_unknown_accounts_are_marked(crawl, server):
    server.hidden, server.gone = {1}, {77}
    crawl(server, 1, 2, 3, 77, estimate=True)
    server.gone.add(2)
    result = crawl(server, 1, 2, 3, 77)
    assert [crawl.status(at) for at in (1, 2, 3)] == ["private", "notfound", "listed"]
    assert "no such account" in result.problems[0]
    assert not [path for path in server.asked if "ollowers" in path and ("plc%3A1&" in path or "/1001/" in path)]
    with pytest.raises(ex.InputError, match="no such account"):
        crawl(server, 77, out=crawl.folder / "other")


@pytest.mark.parametrize("token", ["", SECRETS[0]])
def test_bluesky_accounts_that_ask_not_to_be_shown_leave_no_trace(server, tmp_path, monkeypatch, token):
    monkeypatch.setenv("BLUESKY_TOKENS", token)
    server.hidden, crawl = {10, 222}, Crawler("bluesky", tmp_path)
    graph = ex.read_graph(crawl(server, 1, 3, spread=50))
    assert edges_of(graph) == {pair for pair in crawl.follows(1, 3, 2) if not {crawl.id(10), crawl.id(222)} & set(pair)}
    assert b"did:plc:222" not in (tmp_path / "crawl.sqlite").read_bytes()
    named = ex.read_graph(crawl(server, 10)).attributes.loc[crawl.id(10)]
    assert named.list_status == "private" and named.isna().announced_followers


def test_an_invalid_handle_is_no_name(server, tmp_path):
    page = {"followers": [{"did": f"did:plc:{at}", "handle": "handle.invalid"} for at in (8, 9)]}
    server.fault = lambda path, query, times: (200, {}, page) if "Followers" in path else None
    graph = ex.read_graph(Crawler("bluesky", tmp_path)(server, 3))
    assert graph.name("did:plc:8") == "did:plc:8"


def test_an_expired_session_stops_the_crawl_resumably_and_says_what_to_do(server, tmp_path, monkeypatch):
    crawl = Crawler("bluesky", tmp_path)
    monkeypatch.setenv("BLUESKY_TOKENS", "abcd-1234-efgh-5678")
    with pytest.raises(ex.InputError, match="app password, which was not sent"):
        crawl(server, 1)
    assert not server.asked
    monkeypatch.setenv("BLUESKY_TOKENS", SECRETS[0])
    server.fault = lambda path, query, times: (
        server.bad_tokens.add(f"Bearer {SECRETS[0]}") if "cursor" in query else None
    )
    assert "about two hours" in crawl(server, 1).stopped
    monkeypatch.setenv("BLUESKY_TOKENS", SECRETS[1])
    assert crawl(server, 1).finished and crawl.collected() == crawl.follows(1)


@pytest.mark.parametrize("redirects", [True, False])
def test_webfinger_finds_the_host_of_the_api_and_gets_no_token(server, tmp_path, monkeypatch, redirects):
    monkeypatch.setenv("MASTODON_TOKENS", SECRETS[0])
    with Network({}) as domain:
        handle = f"user3@127.0.0.1:{domain.server_port}"
        record = 200, {}, {"subject": f"acct:{handle}", "links": [{"rel": "self", "href": f"{server.url}/users/user3"}]}
        server.fault = lambda path, query, times: record if "webfinger" in path else None
        domain.fault = lambda *_: (
            (301, {"Location": f"{server.url}/.well-known/webfinger"}, {}) if redirects else record
        )
        assert ex.crawl("mastodon", [handle], tmp_path).follows == 3
        assert (len(domain.asked), set(domain.tokens), set(server.tokens)) == (1, {None}, {None})
        record[2]["subject"] = "acct:someone@else.test"
        with pytest.raises(ex.InputError, match="another name for"):
            ex.crawl("mastodon", [handle], tmp_path)


def test_a_domain_without_webfinger_is_asked_for_its_host_meta(server, tmp_path, monkeypatch):
    monkeypatch.setenv("MASTODON_TOKENS", SECRETS[0])
    with Network({}) as domain:
        handle = f"user3@127.0.0.1:{domain.server_port}"
        record = 200, {}, {"subject": f"acct:{handle}", "links": [{"rel": "self", "href": f"{server.url}/users/user3"}]}
        link = f'<Link rel="lrdd" template="{server.url}/finger?resource={{uri}}"/>'
        page = f'<?xml version="1.0"?><XRD xmlns="http://docs.oasis-open.org/ns/xri/xrd-1.0">{link}</XRD>'.encode()
        server.fault = lambda path, query, times: record if query.get("resource") == [f"acct:{handle}"] else None
        domain.fault = lambda path, *_: (200, {}, page) if path.endswith("host-meta") else (404, {}, {})
        assert ex.crawl("mastodon", [handle], tmp_path).follows == 3
        assert (len(domain.asked), set(domain.tokens), set(server.tokens)) == (2, {None}, {None})
        page = b"<!DOCTYPE html><p>Not here"
        assert servers.mastodon_server([handle], "test", 5) == domain.url


def test_a_bluesky_list_that_was_fetched_with_a_token_is_not_called_complete(server, tmp_path, monkeypatch):
    crawl = Crawler("bluesky", tmp_path)
    crawl(server, 1)
    monkeypatch.setenv("BLUESKY_TOKENS", SECRETS[0])
    done = crawl(server, 2)
    assert (crawl.status(1), crawl.status(2), done.finished) == ("listed", "incomplete", True)
    assert "1 list was fetched with a token" in repr(done) and "with a token" in repr(ex.read_graph(done).report)


@pytest.mark.parametrize(
    ("service", "reply", "words"),
    [
        ("bluesky", (400, {}, {"error": "AccountDeactivated", "message": "Account is deactivated"}), "is deactivated"),
        ("bluesky", (400, {}, {"error": "AccountTakedown", "message": "Account has been suspended"}), "is suspended"),
        ("mastodon", (410, {}, {"error": "Gone"}), "is suspended or deleted"),
    ],
)
def test_an_account_that_is_only_unavailable_is_said_to_be_so_and_tried_again(server, tmp_path, service, reply, words):
    crawl, server.fault = Crawler(service, tmp_path), lambda path, query, times: reply
    with pytest.raises(ex.InputError, match=f"the account {words}\\."):
        crawl(server, 3)
    server.fault = lambda path, query, times: None
    assert (crawl(server, 3).problems, crawl.status(3)) == ((), "listed")


def test_a_crawl_on_a_windows_share_has_an_address_that_sqlite_takes(server, tmp_path):
    assert sqlite_address(PureWindowsPath(r"\\host\my share\c.sqlite")) == "file:////host/my%20share/c.sqlite?mode=ro"
    assert sqlite_address(PureWindowsPath(r"C:\50%\c.sqlite")) == "file:///C:/50%25/c.sqlite?mode=ro"
    done = Crawler("bluesky", tmp_path / "what? #1")(server, 3)
    assert ex.read_graph(f"/{done.path}").n_edges == 3  # two slashes, as a share begins


@pytest.mark.parametrize("address", ["http://127.0.0.1:9", "https://localhost", "https://[::1]", "http://plain.test"])
def test_a_strangers_answer_cannot_lead_into_this_machine(address):
    with pytest.raises(ex.InputError, match="not a public https server"):
        servers._origin(httpx.URL(address), "https://domain.test")  # it only judges the address, and sends nothing


def test_a_remote_friends_follows_are_said_to_be_partial(server, tmp_path):
    server.remote = {1}
    done = Crawler("mastodon", tmp_path)(server, 10, ego=True)
    assert "1 account on other servers" in repr(done) and "other servers" in repr(ex.read_graph(done).report)


def test_mastodon_remote_and_silently_hidden_lists(server, tmp_path):
    server.remote, server.silent, crawl = {2}, {1}, Crawler("mastodon", tmp_path)
    crawl(server, 1, 2)
    assert (crawl.status(1), crawl.status(2)) == ("private", "incomplete")


@pytest.mark.parametrize(
    "reply",
    [
        (500, {}, b"oops"),
        (429, {"Retry-After": "0"}, b""),
        (200, {}, b'{"followers": [{"di'),
        (200, {}, b"7"),
        (200, {"Content-Length": 99}, b"{"),
        "stall",
    ],
    ids=["500", "429", "broken", "wrong shape", "cut off", "stall"],
)
def test_passing_faults_lose_nothing(crawl, server, reply):
    server.fault = lambda path, query, times: (
        None if times > 1 or not is_list(path) else time.sleep(1) if reply == "stall" else reply
    )
    assert crawl(server, 2, timeout=0.4).finished
    assert crawl.collected() == crawl.follows(2)


def test_a_lasting_fault_is_marked_and_retried_next_time(crawl, server):
    server.fault = lambda path, query, times: (503, {}, b"") if {"cursor", "max_id"} & set(query) else None
    assert (crawl(server, 1, 3).lists, crawl.status(1)) == ({"complete": 1, "failed": 1}, "incomplete")
    server.fault = lambda *_: None
    assert crawl(server, 1, 3).finished
    assert crawl.collected() == crawl.follows(1, 3)


@pytest.mark.parametrize("cursor", [lambda asked: asked % 3, lambda asked: asked], ids=["loop", "endless"])
def test_cursors_that_never_end(crawl, server, cursor):
    def page(path, query, times):
        at = cursor(server.asked.total())
        return (
            200,
            {"Link": f'<{server.url}/x?max_id={at}>; rel="next"'},
            {"followers": [], "cursor": f"c{at}"} if crawl.service == "bluesky" else [],
        )

    server.fault = lambda path, query, times: page(path, query, times) if is_list(path) else None
    assert crawl(server, 1).lists == {"incomplete": 1}


@pytest.mark.parametrize(
    "options", [{}, {"shared_limit": True}, {"skew": -500.0}], ids=["own", "shared", "skewed clock"]
)
def test_no_announced_limit_is_exceeded(crawl, with_tokens, options):
    with Network(FOLLOWERS, limit=14 if options.get("shared_limit") else 7, delay=0.01, **options) as server:
        assert crawl(server, 1, 2, 3, *range(20, 29)).finished
    assert (server.exceeded, len(server.tokens)) == (0, 2)
    assert server.asked.total() >= 28


def test_the_budget_stops_a_run_and_the_next_repeats_nothing(crawl, server):
    first = crawl(server, 1, 2, budget=4)
    assert (server.asked.total(), first.finished, "budget of 4" in first.stopped) == (4, False, True)
    assert crawl(server, 1, 2).finished
    assert (crawl.collected(), max(server.asked.values())) == (crawl.follows(1, 2), 1)


def test_a_killed_crawl_resumes(crawl, server):
    command = [
        sys.executable,
        "-m",
        "explorer",
        "crawl",
        crawl.service,
        *crawl.handles([1]),
        "--out",
        crawl.folder,
        "--server",
        server.url,
    ]
    process = subprocess.Popen(command)
    server.fault = lambda path, query, times: process.kill() if server.asked.total() == 4 else None
    assert process.wait() < 0
    assert 0 < len(crawl.collected()) < 320
    assert crawl(server, 1).finished
    assert crawl.collected() == crawl.follows(1)
    assert sorted(server.asked.values())[-2:] == [1, 2]  # only the page in flight is asked for again


def test_shards_merge_into_the_whole(crawl, server, tmp_path):
    accounts = [*FOLLOWERS, 20, 21, 22]
    shards = [crawl(server, *accounts, shard=(at, 2), out=tmp_path / str(at)) for at in (1, 2)]
    assert sum(shard.lists["complete"] for shard in shards) == len(accounts)
    assert (
        CliRunner().invoke(main, ["merge", *(str(shard.path) for shard in shards), "-o", str(crawl.folder)]).exit_code
        == 0
    )
    assert crawl.collected() == crawl.follows(*FOLLOWERS)
    assert crawl(server, *accounts).requests == 0


def test_tokens_stay_with_their_server_and_out_of_sight(crawl, server, with_tokens, caplog, capsys):
    caplog.set_level(logging.DEBUG)
    server.bad_tokens, server.names[10] = {f"Bearer {SECRETS[0]}"}, f"echo {SECRETS[1]}"
    with Network(FOLLOWERS) as elsewhere:

        def lure(path, query, times):
            if is_list(path) and crawl.id(2) in path + str(query):
                return 302, {"Location": elsewhere.url + path}, b""
            if path.endswith("1010/followers") and "max_id" not in query:
                return 200, {"Link": f'<{elsewhere.url}{path}?max_id=60>; rel="next"'}, []
            return None

        server.fault = lure
        result = crawl(server, 2, 3, 10)
    fetched = "incomplete" if crawl.service == "bluesky" else "complete"
    assert (result.lists, elsewhere.asked.total()) == ({fetched: 2, "failed": 1}, 0)
    written = b"".join(path.read_bytes() for path in crawl.folder.iterdir()).decode(errors="ignore")
    assert "secret-token" not in written + caplog.text + repr(result) + str(capsys.readouterr())
    server.bad_tokens.add(f"Bearer {SECRETS[1]}")
    assert "refused every token" in crawl(server, 1).stopped


def test_bad_requests_are_refused_before_any_is_sent(server, tmp_path):
    crawl = Crawler("bluesky", tmp_path)
    crawl(server, 3)
    before = server.asked.total()
    for service, handles, options, message in (
        ("mastodon", ["user3"], {}, "service is bluesky"),
        ("bluesky", ["../x y"], {}, "not a Bluesky handle"),
        ("bluesky", ["a.test", "b.test"], {"ego": True}, "one handle"),
        ("bluesky", ["a.test"], {"server": server.url.replace("//", "//me:pw@")}, "no password"),
    ):
        with pytest.raises(ex.InputError, match=message):
            ex.crawl(service, handles, tmp_path, **{"server": server.url, **options})
    assert server.asked.total() == before


def test_inside_a_running_event_loop(crawl, server):
    async def cell():
        return crawl(server, 3)

    assert asyncio.run(cell()).follows == 3


def test_the_data_picker_starts_shows_stops_and_opens_a_crawl():
    with Network({1: list(range(10, 3000)), 2: [10, 11], 3: [10]}, delay=0.1) as server:
        bench = Workbench()
        form = bench.picker.crawl
        form.handles.value, form.server.value = "user1.test user2.test, user3.test", server.url
        form.start()
        while "Crawling" not in form.status.text and form.status.kind != "error":
            time.sleep(0.02)
        form.runner.cancel()
        bench.wait()
        assert (form.status.text, server.asked.total() < 30) == ("Cancelled.", True)
        server.delay = 0
        form.start()
        bench.wait()
    bench.picker.open_file()
    bench.wait()
    bench.seeds = ["user2.test"]
    assert (bench.graph.n_edges, bench.graph.name(bench.seeds[0])) == (2993, "User 2")
    bench.close()


def test_format_version_1_opens_and_a_newer_one_is_refused(tmp_path):
    graph = ex.read_graph(STORED / "v1.crawl")
    assert (graph.n_edges, graph.name("user3.test")) == (3, "User 3")
    copy = shutil.copytree(STORED / "v1.crawl", tmp_path / "copy")
    with closing(sqlite3.connect(copy / "crawl.sqlite")) as database:
        database.execute("PRAGMA user_version = 3")
    with pytest.raises(ex.InputError, match="Upgrade"):
        ex.read_graph(copy)


def test_bios_are_kept_only_when_asked_for_and_as_plain_text(crawl, server, tmp_path):
    crawl(server, 3)
    assert "bio" not in ex.read_graph(crawl.folder).attributes
    assert b"Fan no" not in (crawl.folder / "crawl.sqlite").read_bytes()
    crawl(server, 400, bios=True)
    crawl(server, 10)
    for folder in (crawl.folder, ex.merge_crawls([crawl.folder], tmp_path / "merged")):
        bios = ex.read_graph(folder).attributes.bio.rename(str)
        assert [bios[crawl.id(at)] for at in (500, 459)] == ["Fan no. 500 of <R&B>", "Fan no. 459 of <R&B>"]
        assert bios.isna()[crawl.id(2)]


def test_the_bio_of_an_account_that_hides_is_forgotten(server, tmp_path):
    crawl = Crawler("bluesky", tmp_path / "crawl")
    crawl(server, 3, bios=True)
    server.hidden.add(10)
    crawl(server, 10)
    with closing(sqlite3.connect(crawl.folder / "crawl.sqlite")) as database:
        assert {account for (account,) in database.execute("SELECT id FROM bios")} == set(map(crawl.id, (1, 2, 3)))


def test_format_version_2_opens():
    assert ex.read_graph(STORED / "v2.crawl").attributes.bio["did:plc:3"] == "Fan no. 3 of <R&B>"
