"""An upload button for files of any size."""

import re
import tempfile
from collections.abc import Callable
from pathlib import Path

import traitlets

from explorer_widgets.parts.status import Status
from explorer_widgets.parts.view import View, script
from explorer_widgets.work_folder import work_folder


class Upload(View):
    """Keeps each upload in a new folder under the work folder, so that a saved workbench can open it again."""

    _esm = script("upload")
    label = traitlets.Unicode().tag(sync=True)

    def __init__(self, arrived: Callable[[Path], None], status: Status, label: str = "Upload…") -> None:
        super().__init__(label=label)
        self._arrived, self._status = arrived, status
        self._drafts: dict[str, Path] = {}

    def _on_piece(self, name: str, start: int, size: int, ticket: str, data: bytes | memoryview = b"") -> None:
        end = start + len(data)
        try:
            if ticket not in self._drafts:
                (work_folder() / "uploads").mkdir(parents=True, exist_ok=True)
                self._drafts[ticket] = Path(tempfile.mkdtemp(prefix="", dir=work_folder() / "uploads")) / ".draft"
            with self._drafts[ticket].open("ab") as file:
                file.write(data)
            if end >= size:
                draft = self._drafts.pop(ticket)
                self._arrived(
                    draft.replace(draft.with_name(re.sub(r"[^\w .-]", "_", name).strip(". ")[-100:] or "upload"))
                )
        except OSError as error:
            self._status.say(
                f"Could not keep the upload in {work_folder()}: {error.strerror}. Give its path instead.", "error"
            )
            end = size
        self.send({"ticket": ticket, "next": end if end < size else None})
