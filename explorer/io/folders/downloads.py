"""What X and Instagram hand one person who asks for their data. Those of several people make a graph."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import NamedTuple

from explorer.errors import first_few
from explorer.graph.ids import id_column
from explorer.graph.questions import Question, choice
from explorer.graph.report import Report
from explorer.graph.types import JSON
from explorer.io.cells import values
from explorer.io.containers.parts import Part
from explorer.io.containers.text import decoded_head, read_text
from explorer.io.edges import Edges
from explorer.io.formats.choice import LIST_FORMATS
from explorer.io.formats.json_values import parse_json
from explorer.io.options import Options

_X_FILE = re.compile(r"\s*window\.YTD\.(\w+)\.part[0-9]+\s*=")
_INSTAGRAM_FILE = re.compile(r'\s*(?:\{\s*"(relationships_\w+|profile_user)"|\[\s*\{[^{}]{0,500}"string_list_data")')
_ROLES = {
    **dict.fromkeys(("following", "relationships_following"), "following"),
    **dict.fromkeys(("follower", "relationships_followers"), "followers"),
    **dict.fromkeys(("account", "profile_user"), "owner"),
}
_OWN_FOLDERS = ("data", "connections", "followers_and_following", "personal_information", "account_information")
_IN_A_FILE_NAME = re.compile(r"(?i)(^|[-_. ])follow(ing|ers?)([-_ ]?(part)?[0-9]+$|[-_ ]of[-_ ]|[-_. ]|$)")
_IN_A_FOLDER_NAME = re.compile(r"^instagram-|-[0-9]{4}-[0-9]{2}-[0-9]{2}.*|\.zip$")


class _File(NamedTuple):
    part: Part
    site: str
    role: str  # "following", "followers", "owner", or empty for anything else in a download

    @property
    def folder(self) -> PurePosixPath:
        """That of the whole download."""
        steps = _place(self.part).parts[:-1]
        while len(steps) > 1 and steps[-1] in _OWN_FOLDERS:
            steps = steps[:-1]
        return PurePosixPath(*steps)


class _Owner(NamedTuple):
    id: str
    handle: str = ""


@dataclass(frozen=True)
class Downloads:
    """Each list's owner, and whether it holds their followers."""

    lists: dict[Part, tuple[_Owner, bool]]

    def read(self, part: Part, options: Options, report: Report) -> Iterator[Edges]:
        owner, are_followers = self.lists[part]
        listed = [account for record in _records(part, options, report) if (account := _account(record))]
        report.rows += len(listed)
        ends = id_column([owner.id] * len(listed)), id_column(listed)
        sources, targets = ends[::-1] if are_followers else ends
        names = values.attribute_table({"name": [owner.handle]}) if owner.handle else None
        yield Edges(sources, targets, directed=True, listed=id_column([owner.id]), attributes=names)


def find_downloads(parts: list[Part], options: Options, report: Report) -> Downloads | None:
    if options.format not in (None, *LIST_FORMATS) or options.part or options.source_column is not None:
        return None
    files = [file for part in parts if part.suffix in (".js", ".json") and (file := _recognised(part, options))]
    if not files:
        return None
    lists = [file for file in files if file.role in LIST_FORMATS]
    stated = {file.folder: _stated_owner(file, options) for file in files if file.role == "owner"}
    owners = [stated.get(file.folder) or _Owner(_named_owner(file)) for file in lists]
    site = " or ".join(sorted({file.site for file in files}))
    if not lists or (len(set(owners)) == 1 and not options.format):
        what = "one account's list" if lists else "part of one account's data"
        raise Question(
            f"{(lists or files)[0].part.name} is {what} from an {site} archive, which says nothing of who else follows "
            "whom. Put several people's downloads in one folder, each under their handle, and open that.",
            *[choice("Open this one account's list", format="following")] * bool(lists),
        )
    options.refuse_filters(f"an {site} archive")
    report.note(f"{site} archives: whom each of {len(set(owners))} accounts follows, and who follows it.")
    if numberless := sorted({own.id for file, own in zip(lists, owners, strict=True) if _lacks_a_number(file, own)}):
        report.warn(
            f"X lists accounts by number, so {first_few(numberless, 3)} cannot be found in the others' lists. Keep "
            "each archive's account.js beside its lists."
        )
    return Downloads({file.part: (own, file.role == "followers") for file, own in zip(lists, owners, strict=True)})


def _lacks_a_number(file: _File, owner: _Owner) -> bool:
    return file.site == "X" and not owner.id.isdecimal()


def _place(part: Part) -> PurePosixPath:
    """A small member of an archive has only its path inside that."""
    outer = [part.archive.as_posix()] if part.archive else []
    return PurePosixPath(*outer, part.path.as_posix(), *part.members)


def _recognised(part: Part, options: Options) -> _File | None:
    head = decoded_head(part, options.encoding, 1000)
    if found := _X_FILE.match(head):
        return _File(part, "X", _ROLES.get(found[1], ""))
    if found := _INSTAGRAM_FILE.match(head):  # a list of followers does not say what it is
        role = next((each for each in LIST_FORMATS if each in part.plain_name), "")
        return _File(part, "Instagram", _ROLES.get(found[1], "") if found[1] else role)
    return None


def _records(part: Part, options: Options, report: Report) -> list[JSON]:
    document = parse_json(_X_FILE.sub("", read_text(part, options.encoding, report), count=1), part.name)
    records: JSON = next(iter(document.values()), []) if isinstance(document, dict) else document
    return records if isinstance(records, list) else []


def _dig(value: JSON, *keys: str | int) -> str:
    try:
        for key in keys:
            value = value[key]
    except (LookupError, TypeError):
        return ""
    return str(value) if isinstance(value, str | int) else ""


def _account(record: JSON) -> str:
    """Instagram has moved the handle from ``value`` to ``title``."""
    numbers = _dig(record, "following", "accountId") or _dig(record, "follower", "accountId")
    return numbers or _dig(record, "string_list_data", 0, "value") or _dig(record, "title")


def _stated_owner(file: _File, options: Options) -> _Owner | None:
    records = _records(file.part, options, Report())
    known = _dig(records, 0, "account", "accountId") or _dig(records, 0, "string_map_data", "Username", "value")
    return _Owner(known, _dig(records, 0, "account", "username")) if known else None


def _named_owner(file: _File) -> str:
    """``ann_following.json``, ``ann/data/following.js`` and ``instagram-ann-2024-05-01-x1.zip`` are all ann's."""
    in_name = _IN_A_FILE_NAME.sub("", _place(file.part).stem)
    return in_name or _IN_A_FOLDER_NAME.sub("", file.folder.name) or "?"
