"""From a change in the kernel to the painted frame, in real JupyterLab, beside painting a ready-made map."""

import statistics
import tempfile
import time

from benchmarks.common import data_folder, heading, ratio
from tests.browser.lab import Notebook, chromium, jupyter_lab

SET_UP = """
import time
import explorer as ex
from explorer_widgets import Workbench

bench = Workbench(ex.datasets.load("generated"), seeds=[0])
times = []

def timed(view, change):
    start = time.perf_counter()
    def painted(version):
        if version == view.bridge.scene["version"] > before:
            times.append(time.perf_counter() - start)
    before, view.on_painted = view.bridge.scene["version"], painted
    change()

bench
"""
WATCH_FRAMES = """() => {
  const times = (window.frameTimes = []);
  let last = performance.now();
  requestAnimationFrame(function note(now) {
    times.push(now - last);
    last = now;
    if (times === window.frameTimes) requestAnimationFrame(note);
  });
}"""
SEEDS = range(100, 6000, 290)


def median_paint(lab: Notebook, view: str, changes: list[str]) -> float:
    lab.python("times.clear()")
    for change in changes:
        lab.python(f"timed({view}, lambda: {change})")
        lab.page.wait_for_timeout(700)  # asking the kernel any sooner would slow what is being timed
        lab.eventually("bench.wait() or len(times) > 0", True)
    return statistics.median(lab.value("times"))


def frame_times(lab: Notebook) -> list[float]:
    """Milliseconds between frames while the map is dragged, and then zoomed by the wheel."""
    box, mouse = lab.shown(".ce-graph").bounding_box(), lab.page.mouse
    mouse.move(box["x"] + 10, box["y"] + 50)
    lab.page.evaluate(WATCH_FRAMES)
    mouse.down()
    mouse.move(box["x"] + 200, box["y"] + 120, steps=60)
    mouse.up()
    lab.page.keyboard.down("Control")
    for _ in range(30):
        mouse.wheel(0, -8)
    lab.page.keyboard.up("Control")
    return lab.page.evaluate("window.frameTimes.splice(0).slice(1)")


def moving(lab: Notebook) -> None:
    lab.python("bench.load(graph := ex.datasets.load('musae-facebook-pages')); bench.method = 'ms'")
    lab.python("bench.seeds = graph.ids[graph.nodes.popularity.argsort()[::-1][:3000:60]]; bench.wait()")
    frames, seconds = {}, {}
    for size in (50, 10_000):
        start = time.perf_counter()
        version = lab.value(f"setattr(bench, 'size', {size}) or bench.wait() or bench.map.graph_view.version")
        lab.page.locator(f".ce-map-tab [data-painted='{version}']").wait_for(state="attached")
        seconds[size] = time.perf_counter() - start
        lab.page.wait_for_timeout(10_000)  # until the kernel has drawn the notebook's still picture
        frames[size] = frame_times(lab)
    few, many = (statistics.median(frames[size]) for size in frames)
    detail = f"{many:.0f} ms, at worst {max(frames[10_000]):.0f} ms; the map took {seconds[10_000]:.0f} s to appear"
    ratio("A frame when moving 10,000 accounts, over 100", many / few, detail, at_most=1.5)


if __name__ == "__main__":
    heading("Painting")
    data_folder()
    with tempfile.TemporaryDirectory() as folder, jupyter_lab(folder) as server, chromium() as browser:
        lab = Notebook(server, browser, SET_UP).run_all()
        lab.wait_for_name("Jazz")
        view = "bench.map.graph_view"
        live = median_paint(lab, view, [f"setattr(bench, 'seeds', [{seed}])" for seed in SEEDS])
        lab.python(
            f"scenes = []\nfor seed in {SEEDS}:\n    bench.seeds = [seed]; bench.wait(); "
            f"scenes.append({view}.bridge.scene)"
        )
        lab.page.wait_for_timeout(3000)
        ready = median_paint(lab, view, [f"{view}.paint(scenes[{at}])" for at in range(len(SEEDS))])
        ratio(
            "Seed change to painted map, over a ready-made map",
            live / ready,
            f"{live * 1e3:.0f} against {ready * 1e3:.0f} ms",
            at_most=2,
        )
        lab.python("bench.load(ex.datasets.load('renren')); bench.tab = 'friends'; bench.wait()")
        lab.page.wait_for_timeout(3000)
        labels = [
            f"bench.friends.label(bench.friends.view.friends[{at}], {('yes', 'no')[at % 2]!r})" for at in range(20)
        ]
        label = median_paint(lab, "bench.friends.graph_view", labels)
        ratio("A label's repaint on Renren, over the Map tab's", label / live, f"{label * 1e3:.0f} ms", at_most=1)
        moving(lab)
