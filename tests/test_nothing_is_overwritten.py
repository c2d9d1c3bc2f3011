"""No output replaces an input, and whatever is written reads back."""

import os
import tempfile
import zipfile
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest
from click.testing import CliRunner
from hypothesis import HealthCheck, example, given, settings
from hypothesis import strategies as st

import explorer as ex
from explorer.cli import main

EDGES = "source,target\n1,2\n2,3\n3,1\n3,4\n4,5\n5,3\n"


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("e.csv").write_text(EDGES)
    Path("n.csv").write_text("id,name\n1,Ann\n2,Bo\n")
    Path("link.csv").symlink_to("e.csv")
    os.link("e.csv", "hard.csv")
    Path("sub").mkdir()
    ex.Index.from_file("e.csv", out="a.index", hashes=16)
    ex.Labels("labels.csv").set(1, 2, "yes")
    before = {path: path.read_bytes() for path in tmp_path.iterdir() if path.is_file()}
    yield
    assert {path: path.read_bytes() for path in before} == before


@pytest.mark.parametrize("out", ["e.csv", "./sub/../e.csv", "link.csv", "hard.csv", "n.csv", "labels.csv"])
@pytest.mark.parametrize(
    "command",
    [
        "expand e.csv 1 --out",
        "partition e.csv --curve",
        "recommend e.csv --out",
        "centrality e.csv --out",
        "index e.csv --out",
    ],
)
def test_a_command_refuses_to_replace_what_it_read(files, command, out):
    result = CliRunner().invoke(main, [*command.split(), out, "--nodes", "n.csv"])
    assert result.exit_code == 1 and "not written over" in result.output


def test_python_refuses_too(files):
    with zipfile.ZipFile("e.xlsx", "w") as archive:
        archive.write("e.csv")
    graph = ex.read_graph("e.csv", nodes="n.csv")
    for attempt in (
        lambda: ex.Index.from_file("e.csv", out="link.csv"),
        lambda: ex.Index.from_file("e.csv", nodes="n.csv", checkpoint="n.csv"),
        lambda: ex.Index.build(graph).save("n.csv"),
        lambda: ex.community_map(graph, [1]).save(Path("e.csv").absolute()),
        lambda: ex.save(ex.read_graph("e.xlsx"), "e.xlsx"),
        lambda: ex.nearest_all(graph, "e.csv"),
        lambda: ex.Labels("labels.csv").export_csv("./labels.csv"),
        lambda: ex.Labels("other.labels").export_csv("a.index"),
    ):
        with pytest.raises(ex.InputError, match="another name"):
            attempt()
    for out in ("a.index", "e.csv"):
        assert "not written over" in CliRunner().invoke(main, ["merge", "a.index", "a.index", "--out", out]).output


def test_a_result_can_be_saved_again_into_the_folder_that_it_came_from(tmp_path):
    (tmp_path / "part-0.csv").write_text(EDGES)
    for _ in range(2):
        graph = ex.read_graph(tmp_path)
        ex.community_map(graph, [1]).save(tmp_path / "map.csv")
        ex.save(ex.partition(graph, "leiden"), tmp_path / "groups.gexf")
        ex.Index.from_file(tmp_path, out=tmp_path / "my.index", hashes=16)
        assert (graph.n_nodes, graph.n_edges) == (5, 6)


ids = st.text("@=+-'\",;#%<&aé1 ", min_size=1, max_size=5).filter(lambda text: text == text.strip())


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "parquet", "gexf", "graphml"])
@settings(
    max_examples=int(os.environ.get("EXPLORER_FUZZ", "1")) * 20,
    deadline=None,
    derandomize=True,
    suppress_health_check=list(HealthCheck),
)
@given(st.lists(ids, min_size=3, max_size=6, unique=True))
@example(["@ann", "'@ann", "''=1", "-bo", "-1", "+44", "#tag"])
@example(["NA", "null", "None", "nan", "source", "a\nb", "True", "//x", "{}"])
@example(["1", ";", "# 1"])
@example(["007", "7", "1e3", "1294030472427835393", "1.50"])
def test_whatever_is_written_reads_back_to_the_same_ids(suffix, names):
    pairs = list(zip(names, names[1:] + names[:1], strict=True))
    graph = ex.read_graph(nx.DiGraph(pairs))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / f"graph.{suffix}"
        ex.save(graph if suffix in ("gexf", "graphml") else graph.edge_frame(), path)
        again = ex.read_graph(path, directed=True)
        if suffix == "csv":
            cells = pd.read_csv(path, dtype=str, keep_default_na=False).to_numpy().ravel()
            assert not [cell for cell in cells if cell.startswith(("=", "@", "+"))]
    assert sorted(map(tuple, again.edge_frame().astype(str).to_numpy())) == sorted(pairs)


@pytest.mark.parametrize("suffix", ["gexf", "graphml"])
def test_attributes_that_gephi_takes_as_orders_are_renamed(tmp_path, suffix):
    names = ["Label", "node_Label", "color", "z", "xpos", "ypos", "nodelabel"]
    nodes = pd.DataFrame({"id": [1, 2], "name": ["a", "b"], **{name: [f"{name}!", "x"] for name in names}})
    ex.save(ex.read_graph([(1, 2)], nodes=nodes, node_name="name"), tmp_path / f"g.{suffix}")
    theirs = getattr(nx, f"read_{suffix}")(tmp_path / f"g.{suffix}").nodes["1"]
    assert {f"{name}!" for name in names} <= set(theirs.values()) and not set(theirs) & set(names[2:])
    assert {f"{name}!" for name in names} <= set(ex.read_graph(tmp_path / f"g.{suffix}").attributes.loc[1])


def test_excel_says_when_a_table_or_the_disk_is_too_full(tmp_path, monkeypatch):
    with pytest.raises(ex.InputError, match="Excel holds 1,048,575 rows"):
        ex.save(pd.DataFrame({"a": range(1_048_576)}), tmp_path / "big.xlsx")
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "gone"))
    with pytest.raises(ex.InputError, match="Could not make the workbook"):
        ex.save(pd.DataFrame({"a": [1]}), tmp_path / "small.xlsx")
    assert not list(tmp_path.iterdir())


def test_a_file_that_is_in_use_leaves_the_new_one_beside_it(tmp_path, monkeypatch, karate):
    """As on Windows, where a mapped file cannot be replaced."""
    path, replace = tmp_path / "my.index", Path.replace
    ex.Index.build(karate, hashes=16).save(path)

    def refusing(draft, target):
        if target == path:
            raise PermissionError(13, "Access is denied")
        return replace(draft, target)

    monkeypatch.setattr(Path, "replace", refusing)
    with pytest.raises(ex.InputError, match="is in use"):
        ex.Index.build(karate, hashes=32).save(path)
    assert sorted(ex.Index.open(each).hashes for each in tmp_path.iterdir()) == [16, 32]


def test_a_label_file_without_its_last_newline_keeps_its_last_change(tmp_path):
    path = tmp_path / "my.labels"
    for node in "abc":
        ex.Labels(path).set(1, node, "yes")
        path.write_bytes(path.read_bytes().rstrip())
    assert (ex.Labels(path).get(1, "Yes"), ex.Labels(path).damaged_lines) == (["a", "b", "c"], [])


def test_what_is_shown_of_a_deleted_or_replaced_label_file_is_on_disk_again(tmp_path):
    path = tmp_path / "my.labels"
    labels = ex.Labels(path)
    labels.set(1, ["a", "b"], "yes")
    path.unlink()
    assert labels.get(1, "yes") == ex.Labels(path).get(1, "yes") == ["a", "b"]
    path.unlink()
    ex.Labels(path).set(1, list("bcdefg"), "no")
    labels.set(1, "h", "yes")
    assert sorted(labels) == sorted(ex.Labels(path)) and labels.get(1, "yes") == ["a", "h"]
