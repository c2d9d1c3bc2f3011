"""Where the Workbench keeps labels, uploads and crawls."""

import os
from pathlib import Path


def work_folder() -> Path:
    """Where uploads and labels are kept unless the user names a place."""
    return Path(os.environ.get("EXPLORER_WORK", "community-explorer-work")).absolute()
