"""Making a large map beside a small one, and saving a map beside making it."""

from functools import partial

import explorer as ex
from benchmarks.common import data_folder, heading, ratio, seconds
from explorer.figures.export import export_bytes

SEEDS = [3, 900, 2000]

if __name__ == "__main__":
    heading("Maps and figures")
    data_folder()
    pages = ex.datasets.load("musae-facebook-pages")
    few, many = (
        seconds(partial(ex.community_map, pages, pages.search("NASA")[:1], size=size), 9) for size in (100, 2000)
    )
    ratio(
        "Making a map of 2,000 Facebook pages, over 100", many / few, f"{many:.2f} s against {few:.3f} s", at_most=9.3
    )
    graph = ex.datasets.load("generated")
    small, large = (ex.community_map(graph, SEEDS, size=size - len(SEEDS)) for size in (500, 2000))
    making = seconds(lambda: ex.community_map(graph, SEEDS, size=2000 - len(SEEDS)), 3)
    for suffix in ("svg", "pdf", "png", "html"):
        few, many = (seconds(lambda: export_bytes(picture, suffix), 3) for picture in (small, large))  # noqa: B023
        ratio(
            f"2,000 nodes as {suffix}: time over making the map",
            many / making,
            f"{many:.2f} s against {making:.2f} s",
            at_most=1,
        )
        ratio("  over that for 500 nodes", many / few, f"{few:.2f} s", at_most=4)
