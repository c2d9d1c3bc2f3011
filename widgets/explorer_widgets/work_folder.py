"""Where the Workbench keeps projects, uploads and crawls unless the user names a place."""

import hashlib
import os
import re
from contextlib import suppress
from pathlib import Path

from explorer.errors import InputError
from explorer.graph.ids import is_text
from explorer.store.file import ProjectFile
from explorer.store.identity import Identity
from explorer.store.records import Work


def work_folder() -> Path:
    return Path(os.environ.get("EXPLORER_WORK", "community-explorer-work")).absolute()


def usual_project(identity: Identity, source: str) -> Path:
    """The project in the work folder that is about this data, or the place for a new one.

    Earlier releases kept a label file there, which only its name ties to the data.
    """
    name, mark = re.sub(r"\W+", "-", source)[:40].strip("-"), identity.fingerprint[:8]
    found: list[tuple[Work, Path]] = []
    for path in sorted([*work_folder().glob("*.project"), *work_folder().glob("*.labels")]):
        with suppress(InputError):  # if it is this data's own, opening it will say what is wrong
            for work in ProjectFile(path).read():
                if not work.fingerprints and path.stem.endswith(f"-{mark}"):
                    work = work.with_(fingerprints=(identity.fingerprint,))
                # Numbers could be any graph's, but handles in a file of the same name are this one's.
                if work.fingerprints or (path.stem[:-9] == name and is_text(identity.nodes.keys)):
                    found.append((work, path))
    own = identity.find([work for work, _ in found])
    return next((path for work, path in found if work is own), work_folder() / f"{name}-{mark}.project")


def view_file(project: Path) -> Path:
    """Looking around never writes to a project, so where a Workbench was in it is kept apart."""
    mark = hashlib.sha256(os.fsencode(project.resolve())).hexdigest()[:8]
    return work_folder() / "views" / f"{project.name[:40]}-{mark}.json"
