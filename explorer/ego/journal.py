"""The label file: a header, then a line for each step. It is only ever added to, under a lock."""

import json
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from explorer.ego.label import Label
from explorer.graph.errors import InputError
from explorer.runtime.files import SaveError, parse_versioned, write_bytes

VERSION = 1
ANSWERS = ("yes", "no", "skip")
_HEADER = json.dumps({"format": "community-explorer labels", "version": VERSION}).encode() + b"\n"
Key = tuple[str, str, str]


class Journal:
    """What is in `answers` is on disk. If the file is deleted or replaced, what it then lacks is written again."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.damaged_lines: list[int] = []
        self._answers: dict[Key, str | None] = {}
        self._lost: dict[Key, str | None] = {}
        self._read_to = self._lines = 0
        self._last_line = b""
        self._turn = threading.RLock()

    def answers(self) -> dict[Key, str | None]:
        with self._turn:
            self._catch_up()
            if self._lost:
                with self.locked():
                    pass
            return dict(self._answers)

    @contextmanager
    def locked(self) -> Iterator[dict[Key, str | None]]:
        """Gives the answers, which no other process can change meanwhile."""
        from filelock import FileLock

        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            with self._turn, FileLock(f"{self.path}.lock", timeout=30):
                self._catch_up()
                if missing := [Label(*key, answer) for key, answer in self._lost.items() if key not in self._answers]:
                    self.append(missing)
                self._lost = {}
                yield self._answers
        except OSError as error:
            earlier = "The file has gone, with the earlier labels." if self._lost else "Earlier labels are safe."
            raise SaveError(
                f"Could not write the label to {self.path}: {error.strerror or error}. {earlier}"
            ) from error

    def append(self, labels: list[Label]) -> None:
        """Within `locked`. A step is one line, so it is there whole or not at all."""
        if not self.path.exists() or not self.path.stat().st_size:
            write_bytes(self.path, _HEADER)
            self._catch_up()
        with self.path.open("ab") as file:
            after_an_open_line = b"\n" if file.tell() > self._read_to else b""
            file.write(after_an_open_line + json.dumps(labels, ensure_ascii=False).encode() + b"\n")
            file.flush()
            os.fsync(file.fileno())
        self._catch_up()

    def _catch_up(self) -> None:
        for line in self._new_lines():
            if not self._lines:
                parse_versioned(line, self.path, "labels", VERSION)
            is_read = not self._lines or not line.strip() or self._apply(line)
            # An editor may have dropped the last newline, or another process may be writing. It is read again later.
            if not line.endswith(b"\n"):
                break
            self._read_to, self._lines, self._last_line = self._read_to + len(line), self._lines + 1, line
            if not is_read:
                self.damaged_lines.append(self._lines)

    def _new_lines(self) -> list[bytes]:
        try:
            with self.path.open("rb") as file:
                file.seek(self._read_to - len(self._last_line))
                if file.read(len(self._last_line)) != self._last_line:
                    self._start_again()
                    file.seek(0)
                return file.readlines()
        except FileNotFoundError:
            self._start_again()
            return []
        except OSError as error:
            raise InputError(f"Cannot open {self.path}: {error.strerror}. Check the path.") from None

    def _start_again(self) -> None:
        self._lost |= self._answers
        self._answers.clear()
        self.damaged_lines.clear()
        self._read_to, self._lines, self._last_line = 0, 0, b""

    def _apply(self, line: bytes) -> bool:
        try:
            step = [Label(*fields) for fields in json.loads(line)]
        except (ValueError, TypeError, RecursionError):
            return False
        if not all(
            label.answer in (*ANSWERS, None) and all(isinstance(text, str) for text in label.key) for label in step
        ):
            return False
        self._answers.update({label.key: label.answer for label in step})
        return True
