import io
from pathlib import Path

import pandas as pd
import pytest
from click.testing import CliRunner

import explorer as ex
from explorer.cli import main
from explorer.cli.lab import prepare_notebook
from tests.helpers import run_python


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*arguments, fails=False):
        result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
        assert bool(result.exit_code) == fails, result.output
        return result.stderr if fails else result.stdout

    return run


def table(text):
    return pd.read_csv(io.StringIO(text))


def test_figure_flags_compose_the_figure(run):
    flags = ["--width", "3.5", "--title", "The club", "--caption", "In 1977", "--labels", "none", "--no-source-line"]
    run("expand", "karate", 1, "--method", "auto", *flags, "--out", "map.svg", "--out", "map.csv")
    svg = Path("map.svg").read_text()
    assert 'width="252pt"' in svg and ">The club<" in svg and ">In 1977<" in svg
    assert "Data:" not in svg and ">Seed<" in svg and ">1<" not in svg
    run("overview", "karate", "--width", "column", "--out", "degrees.svg")
    assert 'width="244.8pt"' in Path("degrees.svg").read_text()
    assert "--title is for a figure" in run("path", "karate", 1, 2, "--title", "x", fails=True)
    assert "width must be" in run("path", "karate", 1, 2, "--width", "wide", "--out", "x.png", fails=True)


def test_index_then_expand(run, write, network, index):
    run("index", write(network.edge_frame().to_csv(index=False)), "--directed", "--out", "my.index")
    assert (
        tuple(table(run("expand", "my.index", 3, "--seed", 500, "--size", 7)).id) == index.expand([3, 500], size=7).ids
    )
    run("expand", "my.index", 3, "-o", "map.svg", "-o", "map.gexf")
    assert "<svg" in Path("map.svg").read_text()
    assert ex.read_graph("map.gexf").n_nodes == 101
    assert "1,200 accounts" in run("info", "my.index")
    assert tuple(table(run("cover", "karate", "--share", 0.8)).id) == (34, 1)


def test_a_compact_index_from_edges_or_from_a_full_one(run, write, network, index):
    edges = write(network.edge_frame().to_csv(index=False))
    run("index", edges, "--directed", "--compact", "--out", "a.index")
    index.save("full.index")
    run("index", "full.index", "--compact", "--out", "b.index")
    for name in ("a.index", "b.index"):
        assert (ex.Index.open(name).signatures == index.compact().signatures).all()
    assert sorted(path.name for path in Path().glob("*.index*")) == ["a.index", "b.index", "full.index"]
    assert "full.index" in run("index", "full.index", "--compact", "--out", "full.index", fails=True)
    assert "only answers queries" in run("index", edges, "--add-to", "a.index", "--out", "c.index", fails=True)
    assert not ex.Index.open("full.index").is_compact


def test_bad_input_is_a_message_not_a_traceback(run):
    assert "Unknown seed 'nobody'" in run("expand", "karate", "nobody", fails=True)
    assert "nope.csv" in run("lab", "nope.csv", fails=True)


def test_lab_never_writes_over_a_notebook(run, write):
    name = write("a,b", "it's.csv").name
    first = prepare_notebook(name, {})
    first.write_text(first.read_text().replace("Choose", "My own note"))
    assert prepare_notebook(name, {}) == first
    assert prepare_notebook(name, {"directed": True}) != first
    assert "My own note" in first.read_text()


def test_importing_loads_no_heavy_library_and_no_widget():
    code = (
        "import sys, explorer; print({'numba', 'pandas', 'scipy'} & set(sys.modules)); [getattr(explorer, "
        "name) for name in explorer.__all__ if name != 'crawl']"
    )
    assert run_python(code + "; print({'ipywidgets', 'dask', 'httpx'} & set(sys.modules))") == "set()\nset()"


def test_the_analysis_commands(run, karate):
    assert (
        tuple(table(run("detect", "karate", 1, "--method", "bfs", "--set", "size=4")).id)
        == ex.detect(karate, 1, "bfs", size=4).ids
    )
    assert set(table(run("compare", "karate", "-m", "bfs", "-m", "gsbm", "--draws", 5)).method) == {"bfs", "gsbm"}
    assert table(run("friends", "karate", 1, "--yes", 5, "--no", 2)).id[0] == 5
    assert table(run("partition", "karate", "--k", 3)).group.nunique() == 3
    assert table(run("path", "karate", 17, 1)).id.tolist() == [17, 6, 1]
    assert table(run("radius", "karate")).diameter[0] == 5
    assert table(run("centrality", "karate", "--leaders")).id[0] == 34
    assert table(run("recommend", "karate", 1)).id[0] == 34
    assert len(table(run("nearest", "karate", 1, "--size", 9))) == 9
    assert "edges,78" in run("overview", "karate")
    for command in (["recommend"], ["nearest"]):
        run(*command, "karate", "-o", "all.parquet")
        assert pd.read_parquet("all.parquet").user.nunique() == 34
    for command, *arguments in (
        ["detect", 1],
        ["partition", "--curve", "c.svg"],
        ["path", 17, 30],
        ["recommend", 1],
        ["overview"],
    ):
        run(command, "karate", *arguments, "-o", f"{command}.svg")
        assert "</text>" in Path(f"{command}.svg").read_text()
    assert "Unknown user 'nobody'" in run("path", "karate", 1, "nobody", fails=True)


def test_index_never_writes_over_data(run, write):
    first, second = write("a,b", "1.csv"), write("c,b", "2.csv")
    run("index", first, second, fails=True)
    assert "not an index" in run("index", first, "-o", second, fails=True)
    run("index", first, "my.index")
    run("index", second, "--add-to", "my.index", "-o", "my.index")
    assert ex.Index.open("my.index").ids == ("a", "b", "c")
