"""A crawl on disk: one SQLite file, in which a page and the cursor after it are saved together or not at all."""

import sqlite3
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from explorer.crawler.services import FOLLOWERS, Account, Page
from explorer.errors import InputError, plural
from explorer.graph.types import JSON, PathLike
from explorer.io.containers.finding import CRAWL_FILE
from explorer.io.formats.crawl_folder import VERSION, check_crawl, has_bios, open_crawl, remarks_on
from explorer.runtime.files import SaveError

_SCHEMA = """
BEGIN;
CREATE TABLE about (key TEXT PRIMARY KEY, value TEXT NOT NULL);
CREATE TABLE asked (handle TEXT PRIMARY KEY, id TEXT, problem TEXT);
CREATE TABLE accounts (
    id TEXT PRIMARY KEY, handle TEXT, name TEXT, followers INTEGER, following INTEGER,
    hidden INTEGER, gone INTEGER, remote INTEGER, considered INTEGER NOT NULL DEFAULT 0
) WITHOUT ROWID;
CREATE TABLE lists (
    account TEXT, direction TEXT, depth INTEGER NOT NULL,
    status TEXT NOT NULL DEFAULT 'pending', reason TEXT NOT NULL DEFAULT '',
    cursor TEXT, entries INTEGER NOT NULL DEFAULT 0, barren INTEGER NOT NULL DEFAULT 0, PRIMARY KEY (account, direction)
);
CREATE INDEX waiting ON lists (status, depth);
CREATE TABLE cursors (
    account TEXT, direction TEXT, cursor TEXT, PRIMARY KEY (account, direction, cursor)
) WITHOUT ROWID;
CREATE TABLE follows (followed TEXT, follower TEXT, PRIMARY KEY (followed, follower)) WITHOUT ROWID;
INSERT INTO about VALUES ('format', 'community-explorer crawl');
PRAGMA user_version = 1;
COMMIT;
"""
# Only a crawl with bios is of version 2, so that every release goes on opening the others.
_ADD_BIOS = f"""
BEGIN;
CREATE TABLE bios (id TEXT PRIMARY KEY, bio TEXT NOT NULL) WITHOUT ROWID;
PRAGMA user_version = {VERSION};
COMMIT;
"""
_REMEMBER = """
ON CONFLICT (id) DO UPDATE SET
    handle = coalesce(excluded.handle, handle), name = coalesce(excluded.name, name),
    hidden = excluded.hidden, gone = excluded.gone,
    followers = coalesce(excluded.followers, followers), following = coalesce(excluded.following, following)
"""
_COLUMNS = ", ".join(Account._fields[:-1])  # a bio has a table of its own
_ADD_ACCOUNT = f"INSERT INTO accounts ({_COLUMNS}) VALUES (?, ?, ?, ?, ?, ?, ?, ?) {_REMEMBER}"
_ADD_BIO = "INSERT OR REPLACE INTO bios VALUES (?, ?)"
_MOST_BARREN_PAGES = 200


class Task(NamedTuple):
    account: str
    direction: str
    depth: int
    cursor: str | None


@dataclass(frozen=True, repr=False)
class Crawl:
    """How a crawl stands. It can be given wherever its folder's path can.

    Attributes
    ----------
    path
        The folder.
    accounts, follows
        How many have been collected.
    lists
        The number of lists of each status.
    problems
        What went wrong, for each handle or list.
    requests, estimate
        The requests that this run made, and those that the whole crawl should take.
    stopped
        Why the run ended early, if it did.
    notes
        What the collected lists cannot show.

    Examples
    --------
    >>> import explorer as ex
    >>> ex.crawl("bluesky", ["bsky.app"], "my-crawl", estimate=True).estimate  # doctest: +SKIP
    """

    path: Path
    accounts: int
    follows: int
    lists: Mapping[str, int]
    problems: tuple[str, ...]
    requests: int = 0
    estimate: int = 0
    stopped: str = ""
    notes: tuple[str, ...] = ()

    @property
    def finished(self) -> bool:
        """Whether nothing is left to collect."""
        return not self.stopped and not self.lists.get("pending") and not self.lists.get("failed")

    def __fspath__(self) -> str:
        return str(self.path)

    def __repr__(self) -> str:
        lists = ", ".join(f"{count:,} {status}" for status, count in self.lists.items()) or "none"
        size = f"{plural(self.accounts, 'account')} and {plural(self.follows, 'follow')}"
        return " ".join(
            filter(
                None, [f"Crawl in {self.path}: {size}. Lists: {lists}.", *self.problems[:10], *self.notes, self.stopped]
            )
        )


class Store:
    def __init__(self, database: sqlite3.Connection, path: Path) -> None:
        self._db, self.path, self._keeps_bios = database, path, has_bios(database)

    def keep_bios(self) -> None:
        """From now on, and in every later run."""
        if not self._keeps_bios:
            self._db.executescript(_ADD_BIOS)
            self._keeps_bios = True

    def agree_on(self, **facts: str) -> None:
        """Record what the folder holds, or refuse if it holds something else."""
        with self._db:
            for key, value in facts.items():
                self._db.execute("INSERT OR IGNORE INTO about VALUES (?, ?)", (key, value))
                if (known := self._one("SELECT value FROM about WHERE key = ?", key)) != value:
                    raise InputError(
                        f"{self.path} holds a crawl whose {key} is {known}, not {value}. Use another folder."
                    )

    def begin_run(self, handles: Iterable[str]) -> list[str]:
        """The handles still to look up. What failed last time is tried again."""
        with self._db:
            self._db.executemany("INSERT OR IGNORE INTO asked (handle) VALUES (?)", ((handle,) for handle in handles))
            self._db.execute("UPDATE lists SET status = 'pending', reason = '' WHERE status = 'failed'")
        return [handle for (handle,) in self._db.execute("SELECT handle FROM asked WHERE id IS NULL")]

    def looked_up(self, handle: str, account: Account | None, direction: str, problem: str | None = None) -> None:
        with self._db:
            self._db.execute(
                "UPDATE asked SET id = ?, problem = ? WHERE handle = ?", (account and account.id, problem, handle)
            )
            if account:
                self._remember([account])
                self._want([account.id], direction, 0)

    def waiting(self, most: int) -> list[Task]:
        query = (
            "SELECT account, direction, depth, cursor FROM lists WHERE status = 'pending' ORDER BY depth, rowid LIMIT ?"
        )
        return [Task(*row) for row in self._db.execute(query, (most,))]

    def account(self, account: str) -> Account:
        return Account(*self._db.execute(f"SELECT {_COLUMNS} FROM accounts WHERE id = ?", (account,)).fetchone())

    def save_page(self, task: Task, page: Page, onward: Sequence[Account], hides_by_silence: bool) -> bool:
        """Keep a page, and want the lists of `onward`. True if there is another page to fetch."""
        db, key = self._db, (task.account, task.direction)
        pairs = [
            (task.account, other.id) if task.direction == FOLLOWERS else (other.id, task.account)
            for other in page.accounts
        ]
        with db:
            self._remember(page.accounts)
            new = db.executemany("INSERT OR IGNORE INTO follows VALUES (?, ?)", pairs).rowcount
            self._want([other.id for other in onward], task.direction, task.depth + 1)
            db.execute(
                "UPDATE lists SET cursor = ?, entries = entries + ?, barren = (barren + 1) * ?, "
                "reason = max(reason, ?) "
                "WHERE account = ? AND direction = ?",
                (page.cursor, len(pairs), new <= 0, page.flaw, *key),
            )
            entries, barren, reason = db.execute(
                "SELECT entries, barren, reason FROM lists WHERE account = ? AND direction = ?", key
            ).fetchone()
            if page.cursor:
                is_new = db.execute("INSERT OR IGNORE INTO cursors VALUES (?, ?, ?)", (*key, page.cursor)).rowcount
                if is_new and barren < _MOST_BARREN_PAGES:
                    return True
                reason = "the server's pages went round in a loop"
            owner = self.account(task.account)
            if not reason and owner.remote:
                reason = "a remote account: this server knows only part of its list"
            is_silent = hides_by_silence and not reason and not entries and getattr(owner, task.direction)
            self._end(task, "hidden" if is_silent else "incomplete" if reason else "complete", reason)
        return False

    def end(self, task: Task, status: str, reason: str = "") -> None:
        with self._db:
            self._end(task, status, reason)

    def spread_to(self, least: int) -> None:
        with self._db:
            self._want(
                [row[0] for row in self._db.execute("SELECT id FROM accounts WHERE followers >= ?", (least,))],
                FOLLOWERS,
                1,
            )

    def uncounted(self, after: str, most: int) -> list[str]:
        query = (
            "SELECT id FROM accounts WHERE id > ? AND followers IS NULL AND NOT considered AND NOT hidden "
            "ORDER BY id LIMIT ?"
        )
        return [account for (account,) in self._db.execute(query, (after, most))]

    def save_profiles(self, asked: Sequence[str], found: Sequence[Account]) -> None:
        with self._db:
            self._remember(found)
            self._db.executemany("UPDATE accounts SET considered = 1 WHERE id = ?", ((account,) for account in asked))

    def forget_hidden(self) -> None:
        """Remove the accounts that have asked not to be shown. Of one that was named, the id stays, to say why."""
        hidden = "(SELECT id FROM accounts WHERE hidden)"
        if not self._one(f"SELECT count(*) FROM {hidden}"):
            return
        unnamed = f"(SELECT id FROM {hidden} WHERE id NOT IN (SELECT id FROM asked WHERE id IS NOT NULL))"
        with self._db:
            self._db.execute(f"DELETE FROM follows WHERE follower IN {hidden} OR followed IN {hidden}")
            self._db.execute(f"DELETE FROM lists WHERE account IN {unnamed}")
            self._db.execute(f"DELETE FROM cursors WHERE account IN {hidden}")
            if self._keeps_bios:
                self._db.execute(f"DELETE FROM bios WHERE id IN {hidden}")
            self._db.execute(f"DELETE FROM accounts WHERE id IN {unnamed}")
            self._db.execute(f"UPDATE lists SET status = 'hidden' WHERE account IN {hidden}")
            self._db.execute(
                "UPDATE accounts SET handle = NULL, name = NULL, followers = NULL, following = NULL WHERE hidden"
            )

    def pages_left(self, page_size: int, ego: bool) -> int:
        """An estimate from the announced counts. A list of unknown length is taken to be three pages."""
        announced = "CASE direction WHEN 'followers' THEN followers ELSE following END"
        pages = f"max(coalesce({announced}, 2 * ?1) - entries, 0) / ?1 + 1"
        unmet_friends = "?2 * (depth = 0) * max(coalesce(following, 0) - entries, 0)"
        wanted = "lists JOIN accounts ON id = account WHERE status = 'pending' AND NOT hidden AND NOT gone"
        return int(self._one(f"SELECT total({pages} + 3 * {unmet_friends}) FROM {wanted}", page_size, ego))

    def summary(self, **more: Any) -> Crawl:
        counts = (self._one(f"SELECT count(*) FROM {table}") for table in ("accounts", "follows"))
        lists = dict(self._db.execute("SELECT status, count(*) FROM lists GROUP BY status"))
        problems = tuple(
            f"{handle}: {problem}."
            for handle, problem in self._db.execute("SELECT handle, problem FROM asked WHERE problem IS NOT NULL")
        )
        return Crawl(self.path, next(counts), next(counts), lists, problems, notes=remarks_on(self._db), **more)

    def absorb(self, other: sqlite3.Connection) -> None:
        """Add another crawl. Of two copies of a list, the one that got further counts."""
        progress = (
            "(CASE {0}status WHEN 'complete' THEN 2 WHEN 'pending' THEN 0 WHEN 'failed' THEN 0 ELSE 1 END, {0}entries)"
        )
        changes = ", ".join(f"{name} = excluded.{name}" for name in ("status", "reason", "cursor", "entries", "barren"))
        if has_bios(other):
            self.keep_bios()
        with self._db:
            self._db.executemany(_ADD_ACCOUNT, other.execute(f"SELECT {_COLUMNS} FROM accounts"))
            if has_bios(other):
                self._db.executemany(_ADD_BIO, other.execute("SELECT id, bio FROM bios"))
            self._db.executemany("INSERT OR IGNORE INTO follows VALUES (?, ?)", other.execute("SELECT * FROM follows"))
            self._db.executemany(
                "INSERT INTO asked VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET id = excluded.id, "
                "problem = excluded.problem WHERE id IS NULL",
                other.execute("SELECT * FROM asked"),
            )
            self._db.executemany(
                "INSERT INTO lists VALUES (?, ?, ?, ?, ?, ?, ?, ?) "
                f"ON CONFLICT DO UPDATE SET {changes} WHERE {progress.format('excluded.')} > {progress.format('')}",
                other.execute("SELECT * FROM lists"),
            )

    def _one(self, query: str, *values: object) -> JSON:
        return self._db.execute(query, values).fetchone()[0]

    def _remember(self, accounts: Sequence[Account]) -> None:
        self._db.executemany(_ADD_ACCOUNT, (account[:-1] for account in accounts))
        if self._keeps_bios:
            self._db.executemany(_ADD_BIO, ((account.id, account.bio) for account in accounts if account.bio))

    def _want(self, accounts: Iterable[str], direction: str, depth: int) -> None:
        self._db.executemany(
            "INSERT OR IGNORE INTO lists (account, direction, depth) VALUES (?, ?, ?)",
            ((each, direction, depth) for each in accounts),
        )

    def _end(self, task: Task, status: str, reason: str) -> None:
        self._db.execute(
            "UPDATE lists SET status = ?, reason = ? WHERE account = ? AND direction = ?",
            (status, reason, task.account, task.direction),
        )
        if status != "failed":
            self._db.execute("DELETE FROM cursors WHERE account = ? AND direction = ?", (task.account, task.direction))


@contextmanager
def open_store(folder: PathLike) -> Iterator[Store]:
    from filelock import FileLock, Timeout

    path = Path(folder).expanduser()
    try:
        path.mkdir(parents=True, exist_ok=True)
        with FileLock(path / ".lock", timeout=0), closing(sqlite3.connect(path / CRAWL_FILE, timeout=30)) as database:
            if not database.execute("SELECT count(*) FROM sqlite_master").fetchone()[0]:
                database.executescript(_SCHEMA)
            check_crawl(database, str(path))
            database.executescript("PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; PRAGMA busy_timeout = 1000")
            try:
                yield Store(database, path)
            finally:
                with suppress(sqlite3.OperationalError):  # someone is reading it
                    database.execute("PRAGMA journal_mode = DELETE")  # one file again, which can be copied
    except Timeout:
        raise InputError(f"Another crawl is writing to {path}. Wait for it, or use another folder.") from None
    except (OSError, sqlite3.DatabaseError) as error:
        raise SaveError(f"Cannot keep the crawl in {path}: {error}. The pages saved so far are whole.") from error


def merge_crawls(folders: Iterable[PathLike], out: PathLike) -> Crawl:
    """Join crawls of one service, such as shards from several machines.

    Parameters
    ----------
    folders
        The crawls.
    out
        The folder of the result, which can be resumed like any other.

    Returns
    -------
    Crawl
        How the joined crawl stands.

    Examples
    --------
    >>> import explorer as ex
    >>> ex.merge_crawls(["shard-1", "shard-2"], "whole").finished  # doctest: +SKIP
    """
    with open_store(out) as store:
        for folder in folders:
            if Path(folder).expanduser().resolve() != store.path.resolve():
                with open_crawl(Path(folder).expanduser() / CRAWL_FILE) as other:
                    store.agree_on(**dict(other.execute("SELECT key, value FROM about")))
                    store.absorb(other)
        return store.summary()
