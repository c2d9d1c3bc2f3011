"""Each format, written by another library, reads back as the same graph."""

import bz2
import gzip
import io
import lzma
import tarfile
import zipfile

import igraph
import networkx as nx
import openpyxl
import pandas as pd
import pytest
import scipy.io

import explorer as ex
from tests.helpers import edges_of

SOURCE = nx.gnm_random_graph(30, 90, seed=1)
EXPECTED = {tuple(sorted(map(str, edge))) for edge in SOURCE.edges}
FRAME = nx.to_pandas_edgelist(SOURCE)
TEXT = FRAME.to_csv(index=False).encode()
WRITERS = {
    "a.edgelist": nx.write_edgelist,
    "a.adjlist": nx.write_adjlist,
    "adjacency.txt": nx.write_adjlist,
    "a.gml": nx.write_gml,
    "gml.txt": nx.write_gml,
    "a.graphml": nx.write_graphml,
    "a.gexf": nx.write_gexf,
    "a.gexf.gz": nx.write_gexf,
    "a.xlsx": lambda _, path: FRAME.to_excel(path),
    "a.parquet": lambda _, path: FRAME.to_parquet(path),
    "a.mat": lambda graph, path: scipy.io.savemat(path, {"A": nx.to_scipy_sparse_array(graph)}),
    "a.csv.gz": lambda _, path: path.write_bytes(gzip.compress(TEXT)),
    "a.csv.bz2": lambda _, path: path.write_bytes(bz2.compress(TEXT)),
    "misnamed.csv": lambda _, path: path.write_bytes(lzma.compress(TEXT)),
}


@pytest.mark.parametrize("name", WRITERS)
def test_files(tmp_path, name):
    WRITERS[name](SOURCE, tmp_path / name)
    assert edges_of(ex.read_graph(tmp_path / name)) == EXPECTED


@pytest.mark.parametrize(
    "source",
    [
        SOURCE,
        igraph.Graph.from_networkx(SOURCE),
        nx.to_scipy_sparse_array(SOURCE),
        FRAME,
        FRAME.to_numpy(),
        list(SOURCE.edges),
        FRAME * 1.0,
    ],
    ids=["networkx", "igraph", "scipy", "pandas", "numpy", "pairs", "floats"],
)
def test_objects(source):
    assert edges_of(ex.read_graph(source)) == EXPECTED


def test_pajek_and_matrix_market_count_from_one(tmp_path):
    nx.write_pajek(SOURCE, tmp_path / "a.net")
    scipy.io.mmwrite(tmp_path / "a.mtx", nx.to_scipy_sparse_array(SOURCE))
    for name in ("a.net", "a.mtx"):
        assert edges_of(ex.read_graph(tmp_path / name)) == {
            tuple(sorted((str(u + 1), str(v + 1)))) for u, v in SOURCE.edges
        }


def test_mixed_arcs_and_edges(write):
    pajek = write('*Vertices 3 / 1 "a" / 2 "b" / 3 "c" / *Arcs / 3 1 / *Edges / 1 2', "a.net")
    gephi = write("Source,Target,Type / 3,1,Directed / 1,2,Undirected")
    for path in (pajek, gephi):
        assert edges_of(ex.read_graph(path)) == {("3", "1"), ("1", "2"), ("2", "1")}


def test_gml_keeps_long_ids_and_any_script(write):
    text = (
        'graph [ node [ id 1294030472427835393 label "中文 &#233;" ] node [ id 7 ] edge [ source 7 target '
        "1294030472427835393 ] ]"
    )
    assert ex.read_graph(write(text, "a.gml")).name(1294030472427835393) == "中文 é"


def test_friendster_lists(write):
    graph = ex.read_graph(write("200:PRIVATE / 201: / 203:7,201 / 399:notfound", "friends.txt"))
    assert edges_of(graph) == {("203", "7"), ("201", "203")}
    assert graph.attributes.list_status.dropna().to_dict() == {
        200: "private",
        201: "listed",
        203: "listed",
        399: "notfound",
    }


def test_parts_in_a_folder_a_glob_and_archives(write, tmp_path):
    parts = {"part-0.csv": FRAME[:40], "part-1.csv": FRAME[40:][["target", "source"]], "part-2.csv": FRAME[:0]}
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as zipped, tarfile.open(tmp_path / "all.tgz", "w:gz") as tarred:
        for name, text in {
            **{name: rows.to_csv(index=False) for name, rows in parts.items()},
            "README.txt": "hello",
        }.items():
            path = write(text.encode(), f"parts/{name}")
            zipped.write(path, name)
            tarred.add(path, name)
    for source in ("parts", "parts/part-*.csv", "all.zip", "all.tgz"):
        assert edges_of(ex.read_graph(tmp_path / source)) == EXPECTED
    assert edges_of(ex.read_graph(io.BytesIO(TEXT))) == EXPECTED


def test_a_workbook_with_a_title_and_a_sheet_of_nodes(tmp_path):
    book = openpyxl.Workbook()
    book.active.title = "Nodes"
    for cells in (["Id", "Label"], [1, "Ann"], [2, "Bo"]):
        book.active.append(cells)
    edges = book.create_sheet("Edges")
    for cells in (["Our follows"], [], [None, "Source", "Target"], [None, 1, 2]):
        edges.append(cells)
    book.save(tmp_path / "a.xlsx")
    graph = ex.read_graph(tmp_path / "a.xlsx")
    assert (edges_of(graph), graph.name(2)) == ({("1", "2")}, "Bo")
    edges.append([None, 1294030472427835393, 2])
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(ex.InputError, match="line 5.*rounded"):
        ex.read_graph(tmp_path / "a.xlsx")


def test_a_node_table_in_memory():
    nodes = pd.DataFrame({"name": ["Ann", "Bo"], "age": [30, None]}, index=["a", "b"])
    graph = ex.read_graph([("a", "b")], nodes=nodes)
    assert graph.name("b") == "Bo"
    assert graph.nodes.attributes_at([0, 1]) == [{"age": 30}, {}]


def test_a_missing_file_names_itself(tmp_path):
    with pytest.raises(ex.InputError, match="nope.csv"):
        ex.read_graph(tmp_path / "nope.csv")
