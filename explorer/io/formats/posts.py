"""Posts from X's or Mastodon's API, singly or in pages as twarc saves them: who reposts, answers or mentions whom."""

from collections.abc import Iterable, Iterator
from typing import Any

from explorer.errors import InputError, plural
from explorer.graph.ids import id_column
from explorer.graph.report import Report
from explorer.graph.types import JSON
from explorer.io.cells import values
from explorer.io.edges import Edges, Link
from explorer.io.formats.json_values import as_id
from explorer.io.formats.records import from_links, warn_of_relations
from explorer.io.options import Options

Record = dict[str, Any]
_REFERENCES = {"retweeted": "repost", "replied_to": "reply", "quoted": "quote"}  # X's second API
_INNER_POSTS = {"retweeted_status": "repost", "reblog": "repost", "quoted_status": "quote"}  # its first, and Mastodon
_ANSWERED = ("in_reply_to_user_id_str", "in_reply_to_user_id", "in_reply_to_account_id")
_SIGNS = frozenset(("entities", "referenced_tweets", "mentions", *_INNER_POSTS, *_ANSWERED))


def _object(value: JSON) -> Record:
    return value if isinstance(value, dict) else {}


def _objects(value: JSON) -> list[Record]:
    return [each for each in value if isinstance(each, dict)] if isinstance(value, list) else []


def rows_of(record: JSON) -> list[Any]:
    """What a page holds, or else the record itself. What a page says about itself is never data."""
    page = _object(record)
    if isinstance(page.get("data"), dict) and {"includes", "__twarc"} & set(page):
        return [page["data"]]
    for key, about in (("data", {"meta", "includes", "__twarc"}), ("statuses", {"search_metadata"})):
        if set(page) <= {key, "errors", *about} and (_objects(page.get(key)) or about & set(page)):
            return _objects(page.get(key))
    return [record]


def are_posts(records: list[JSON]) -> bool:
    rows = [_object(row) for record in records[:200] for row in rows_of(record)]
    is_text = any({"text", "full_text", "content"} & set(row) for row in rows)
    is_nested = any(_object(row.get(key)) or _objects(row.get(key)) for row in rows for key in _SIGNS)
    is_paged = any(rows_of(record) != [record] for record in records[:1])
    return is_text and (is_nested or is_paged) and any(_author(row) for row in rows)


def read_posts(batches: Iterable[list[JSON]], options: Options, name: str, report: Report) -> Iterator[Edges]:
    people, relations = _People(), set()
    for records in batches:
        links: list[Link] = []
        for record in records:
            included = _object(_object(record).get("includes"))
            for user in _objects(included.get("users")):
                people.id_of(user)
            others = {as_id(post.get("id")): post for post in _objects(included.get("tweets"))}
            for post in map(_object, rows_of(record)):
                report.rows += 1
                links += people.links_of(post, others)
        relations |= {data["relation"] for _, _, data in links}
        edges = from_links(links, options, name, report)
        edges.directed = True
        yield edges
    if not relations:
        raise InputError(f"{name} holds posts, but none reposts, answers, quotes or mentions an account that it names.")
    report.note("Posts: an edge runs from each author to whom they repost, reply to, quote or mention.")
    if people.n_unknown:
        report.warn(
            f"In {name}, {plural(people.n_unknown, 'reference')} to an account that it does not name was left out."
        )
    warn_of_relations(sorted(relations), options, name, report)
    names = values.attribute_table({"name": list(people.handles.values())})
    yield Edges(id_column([]), id_column([]), described=id_column(people.handles), attributes=names)


def _author(post: Record) -> Record:
    whole = next((post[key] for key in ("author", "user", "account") if isinstance(post.get(key), dict)), None)
    return whole or ({"id": post["author_id"]} if post.get("author_id") else {})


class _People:
    """Accounts are known by their ids, and named by their handles."""

    def __init__(self) -> None:
        self.handles: dict[str, str] = {}
        self.n_unknown = 0
        self._ids: dict[str, str] = {}

    def id_of(self, user: Record) -> str | None:
        """A mention may give only the handle."""
        handle = next((str(user[key]) for key in ("acct", "screen_name", "username") if user.get(key)), "")
        known = as_id(user.get("id_str") or user.get("id"))
        if known and handle:
            self.handles[known], self._ids[handle.lower()] = handle, known
        return known or self._ids.get(handle.lower())

    def links_of(self, post: Record, others: dict[str | None, Record]) -> list[Link]:
        """One for each account that a post refers to. A repost's mentions are those of the post that it repeats."""
        author, entities = self.id_of(_author(post)), _object(post.get("entities"))
        mentioned = _objects(entities.get("mentions") or entities.get("user_mentions") or post.get("mentions"))
        found = [(relation, _author(post[key])) for key, relation in _INNER_POSTS.items() if _object(post.get(key))]
        answered = next((post[key] for key in _ANSWERED if post.get(key)), None)
        if answered:
            found.insert(0, ("reply", {"id": answered, "screen_name": post.get("in_reply_to_screen_name")}))
        for reference in _objects(post.get("referenced_tweets")):
            relation = _REFERENCES.get(str(reference.get("type")), "quote")
            user = _author(reference) or _author(others.get(as_id(reference.get("id")), {}))
            if not user and relation == "repost" and mentioned:  # "RT @ann: …"
                user = mentioned[0]
            if not (relation == "reply" and answered):
                found.append((relation, user))
        reposts = [each for each in found if each[0] == "repost"]
        relations: dict[str | None, str] = {}
        for relation, user in reposts or [*found, *(("mention", each) for each in mentioned)]:
            relations.setdefault(self.id_of(user) if author else None, relation)
        self.n_unknown += relations.pop(None, None) is not None
        return [
            (author, other, {"relation": kind, "time": post.get("created_at")}) for other, kind in relations.items()
        ]
