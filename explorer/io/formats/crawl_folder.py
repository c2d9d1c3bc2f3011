"""Reading a crawl as a graph. docs/formats.md describes the file."""

import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path, PurePath

import pyarrow as pa

from explorer.errors import InputError, plural
from explorer.graph.ids import id_column
from explorer.graph.report import Report
from explorer.io.containers.parts import Part
from explorer.io.edges import Edges
from explorer.io.options import Options

VERSION = 2  # of a crawl with bios
_ROWS_AT_ONCE = 200_000
NO_HANDLE = "handle.invalid"  # what Bluesky gives for a handle that it could not verify
FETCHED_WITH_A_TOKEN = "fetched with a token"  # why a Bluesky list may be incomplete
# A crawl may hold NO_HANDLE in place of a handle, and a count of 0 for a hidden account whose count is not known.
_ACCOUNTS = f"""
SELECT id, coalesce(name, nullif(handle, '{NO_HANDLE}')), nullif(handle, '{NO_HANDLE}'),
    CASE WHEN hidden AND handle IS NULL THEN NULL ELSE followers END,
    CASE status WHEN 'complete' THEN 'listed' WHEN 'hidden' THEN 'private' WHEN 'gone' THEN 'notfound'
    ELSE CASE WHEN status IS NOT NULL THEN 'incomplete' END END{{bio}}
FROM accounts LEFT JOIN lists ON account = id
"""
_ATTRIBUTES = {
    "name": pa.large_string(),
    "handle": pa.large_string(),
    "announced_followers": pa.int64(),
    "list_status": pa.large_string(),
}


def check_crawl(database: sqlite3.Connection, place: str) -> None:
    if (version := database.execute("PRAGMA user_version").fetchone()[0]) > VERSION:
        raise InputError(
            f"{place} has crawl format version {version}, newer than this release reads ({VERSION}). "
            "Upgrade Community Explorer."
        )
    has_about = database.execute("SELECT 1 FROM sqlite_master WHERE name = 'about' AND type = 'table'").fetchone()
    if not has_about or not database.execute("SELECT 1 FROM about WHERE value = 'community-explorer crawl'").fetchone():
        raise InputError(f"{place} is a database, but not a crawl. Export its edges as CSV.")


def has_bios(database: sqlite3.Connection) -> bool:
    return database.execute("PRAGMA user_version").fetchone()[0] >= 2


def remarks_on(database: sqlite3.Connection) -> tuple[str, ...]:
    remarks = []
    query = "SELECT count(*) FROM lists JOIN accounts ON id = account WHERE remote AND status != 'pending'"
    if count := database.execute(query).fetchone()[0]:
        remarks.append(
            f"The lists of {plural(count, 'account')} on other servers are incomplete: a Mastodon server knows only "
            "those of their follows and followers that involve its own users."
        )
    if count := database.execute("SELECT count(*) FROM lists WHERE reason = ?", (FETCHED_WITH_A_TOKEN,)).fetchone()[0]:
        remarks.append(
            f"{plural(count, 'list')} {'was' if count == 1 else 'were'} {FETCHED_WITH_A_TOKEN}, and may be incomplete: "
            "Bluesky then leaves out accounts that block the token's owner, or that the owner blocks."
        )
    return tuple(remarks)


def sqlite_address(path: PurePath) -> str:
    """For reading only. SQLite refuses an address with a host, so that of a Windows share goes into the path."""
    address = path.as_uri()
    return f"{address if address.startswith('file:///') else address.replace('file://', 'file:////', 1)}?mode=ro"


@contextmanager
def open_crawl(path: Path) -> Iterator[sqlite3.Connection]:
    """Read-only, and as of one moment even while a crawl goes on."""
    try:
        with closing(sqlite3.connect(sqlite_address(path.absolute()), uri=True, timeout=30)) as database:
            database.execute("BEGIN")
            check_crawl(database, str(path))
            yield database
    except sqlite3.DatabaseError as error:
        raise InputError(
            f"{path} is missing, cut short or damaged ({error}). Copy the crawl's whole folder again."
        ) from None


@contextmanager
def _on_disk(part: Part) -> Iterator[Path]:
    if part.content is None and not part.members and part.name.lower() == part.plain_name:
        yield part.path
        return
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "crawl").write_bytes(part.read())
        yield path


def read_crawl(part: Part, options: Options, report: Report) -> Iterator[Edges]:
    options.refuse_filters(part.name)
    with _on_disk(part) as path, open_crawl(path) as database:
        about = dict(database.execute("SELECT key, value FROM about"))
        lists = ", ".join(
            f"{count:,} {status}"
            for status, count in database.execute("SELECT status, count(*) FROM lists GROUP BY status")
        )
        report.source = f"{about.get('service', 'empty')} crawl"
        report.note(f"Lists: {lists or 'none'}. The attribute list_status marks those that are not whole.")
        for remark in remarks_on(database):
            report.warn(remark)
        if about.get("mode", "").startswith("ego"):
            report.observer = (database.execute("SELECT id FROM asked").fetchone() or [""])[0] or ""
        follows = database.execute("SELECT follower, followed FROM follows")
        while rows := follows.fetchmany(_ROWS_AT_ONCE):
            report.rows += len(rows)
            yield Edges(id_column(row[0] for row in rows), id_column(row[1] for row in rows), directed=True)
        bio = ", (SELECT bio FROM bios WHERE bios.id = accounts.id)" if has_bios(database) else ""
        accounts = database.execute(_ACCOUNTS.format(bio=bio))
        types = _ATTRIBUTES | ({"bio": pa.large_string()} if bio else {})
        while rows := accounts.fetchmany(_ROWS_AT_ONCE):
            ids, *columns = zip(*rows, strict=True)
            attributes = pa.table([pa.array(*pair) for pair in zip(columns, types.values(), strict=True)], list(types))
            yield Edges(id_column([]), id_column([]), directed=True, listed=id_column(ids), attributes=attributes)
