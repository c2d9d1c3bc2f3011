"""The menu of a project's lists."""

import re
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import traitlets

from explorer.errors import InputError, and_more, plural
from explorer.store.records import ListRecord
from explorer.store.store import live_list
from explorer_widgets.parts.view import View, script
from explorer_widgets.session import Session

_MOST_DELETED_SHOWN = 5


class ListMenu(View):
    """Opens, names, copies, keeps, deletes, pastes and imports. `remark` tells how the last of those went."""

    _esm = script("list_menu")
    current = traitlets.Dict().tag(sync=True)
    entries: Any = traitlets.List().tag(sync=True)
    deleted: Any = traitlets.List().tag(sync=True)
    remark = traitlets.Dict().tag(sync=True)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._lists = session, session.lists
        session.observe(self._show, ["state", "work"])
        self._show()

    def _show(self, *_: object) -> None:
        work, record = self._session.work, self._session.state.record
        is_saved = work.find(record.key) is not None
        with self.hold_sync():
            self.current = {"key": record.key, "name": record.name, "is_saved": is_saved, "is_kept": bool(record.kept)}
            self.entries = [{"key": each.key, "name": each.name, "detail": described(each)} for each in work.live]
            deleted = [{"key": each.key, "name": each.name} for each in reversed(work.lists) if each.is_deleted]
            self.deleted = deleted[:_MOST_DELETED_SHOWN]

    def _try(self, action: Callable[[], str | None]) -> None:
        try:
            text, kind = action() or "", "info"
        except InputError as error:
            text, kind = str(error), "error"
        self.remark = {"text": text, "kind": kind, "turn": self.remark.get("turn", 0) + 1}

    def _on_look(self) -> None:
        """The pointer has come back, and another notebook may have changed the project meanwhile."""
        try:
            self._session.catch_up()
        except InputError as error:
            self.remark = {"text": str(error), "kind": "error"}

    def _on_open(self, key: str) -> None:
        self._try(lambda: self._session.open_list(key))

    def _on_new(self) -> None:
        self._try(lambda: self._lists.start_new(stays_apart=True))

    def _on_rename(self, name: str) -> None:
        self._try(lambda: self._lists.open.rename(name))

    def _on_copy(self) -> None:
        def copy() -> str:
            name = self._session.store.read().unused_name(f"{self._lists.open.name}, copy")
            self._lists.open.copy(name)
            self._session.open_named(name)
            return "This is the copy. The first list stays as it was."

        self._try(copy)

    def _on_update(self) -> None:
        def update() -> str:
            self._lists.open.update()
            return f"Kept {plural(len(self._lists.open.community), 'account')}, as the model gives them now."

        self._session.quick.wait()
        self._try(update)

    def _on_release(self) -> None:
        self._try(lambda: setattr(self._lists.open, "cut", None))

    def _on_delete(self, key: str) -> None:
        def delete() -> None:
            self._session.store.change(lambda work: work.without(live_list(work, key)))
            if key == self._lists.open.key:
                self._lists.start_new()

        self._try(delete)

    def _on_undelete(self, key: str) -> None:
        def undelete() -> None:
            self._session.store.change(lambda work: work.undeleted(key))
            self._session.open_list(key)

        self._try(undelete)

    def _on_paste(self, text: str) -> None:
        def paste() -> str:
            rows, unmatched = self._session.nodes.match(text)
            self._lists.open.answer(self._session.nodes.ids_at(rows), "yes")
            others = f" These matched no account, or more than one: {and_more(unmatched, 50)}." if unmatched else ""
            return f"Said yes to {plural(len(rows), 'account')}.{others}"

        self._try(paste)

    def _on_import(self, name: str, data: bytes | memoryview = b"") -> None:
        def take_in() -> str:
            with tempfile.TemporaryDirectory() as folder:
                path = Path(folder) / (re.sub(r"[^\w .-]", "_", name).strip("._ ")[-100:] or "list")
                path.write_bytes(data)
                imported = self._session.project.import_list(path)
            self._session.open_named(imported.name)
            return f"Imported as {imported.name}."

        self._try(take_in)


def described(record: ListRecord) -> str:
    if record.kept is not None:
        return f"kept with {plural(len(record.kept), 'account')}"
    answers = f"{len(record.said('yes')):,} yes, {len(record.said('no')):,} no"
    return f"circle, {answers}" if record.observer else f"{plural(len(record.standing_seeds), 'seed')}, {answers}"
