"""Starting, watching and stopping a crawl from the data picker."""

import re
from collections.abc import Callable
from pathlib import Path

import ipywidgets as w

from explorer.crawler.store import Crawl
from explorer_widgets.parts import controls as c
from explorer_widgets.parts.runner import Runner
from explorer_widgets.parts.status import Status
from explorer_widgets.work_folder import work_folder


class CrawlForm(w.VBox):
    """`collected` is told the folder, so that even a stopped crawl can be opened."""

    def __init__(self, collected: Callable[[Path], None]) -> None:
        self._collected, self.runner, self.status = collected, Runner(), Status()
        self.result: Crawl | None = None
        self.service = c.dropdown("", {"Bluesky": "bluesky", "Mastodon": "mastodon"})
        self.handles = c.text_box("Handles", "name.bsky.social or name@server, separated by spaces", "380px")
        self.mode = c.dropdown("Collect", {"Their followers": False, "One user's 2-hop view": True})
        self.bios = c.checkbox("Keep bios", tooltip="Also keep what the accounts say of themselves")
        self.server = c.text_box("Server", "Optional")
        self.spread = w.BoundedIntText(
            0,
            max=10**9,
            description="Spread from",
            tooltip="Also collect accounts with this many followers; 0 for none",
        )
        self.budget = w.BoundedIntText(2000, min=1, max=10**9, description="Request budget")
        self.spread.layout.width, self.budget.layout.width = "170px", "190px"
        buttons = (
            c.button("Estimate", lambda: self.start(estimate=True)),
            c.button("Start or resume", self.start),
            c.button("Stop", self.runner.cancel),
        )
        super().__init__(
            [
                c.row(self.service, self.handles, self.mode, self.bios),
                c.row(self.server, self.spread, self.budget, *buttons),
                self.status,
            ]
        )
        self.add_class("ce-column")

    def start(self, *, estimate: bool = False) -> None:
        handles, service, ego = self.handles.value.replace(",", " ").split(), self.service.value, self.mode.value
        words = [service, "ego", *handles[:1]] if ego else [service, *handles[:1]]
        folder = work_folder() / "crawls" / re.sub(r"\W+", "-", " ".join(words))[:80]
        options = {
            "server": self.server.value.strip() or None,
            "ego": ego,
            "bios": self.bios.value,
            "spread": self.spread.value or None,
            "budget": self.budget.value,
        }

        def work() -> None:
            try:
                from explorer.crawler.run import crawl  # loads httpx

                self.result = crawl(service, handles, folder, estimate=estimate, **options)
            finally:
                if folder.is_dir() and not estimate:
                    self._collected(folder)
            self.status.say(
                self.result.stopped if estimate else f"{self.result!r} Choose Open file above to explore it."
            )

        self.runner.submit(self, work, self.status, "Starting…")
