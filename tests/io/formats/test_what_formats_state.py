"""What a format says of its own data is obeyed."""

import random

import networkx as nx
import openpyxl
import pytest

import explorer as ex
from tests.helpers import edges_of


@pytest.mark.parametrize("above", ["Who visits whom / ", "Visits, 1987 / by the club /  / ", "// made by a script / "])
def test_a_title_above_pajek_or_gdf(write, above):
    pajek = ex.read_graph(write(f'{above}*Vertices 3 / 1 "ann" / *Arcs / 2 1'))
    assert (edges_of(pajek), pajek.n_nodes, pajek.name(1)) == ({("2", "1")}, 3, "ann")
    nodes = "nodedef>name VARCHAR,color VARCHAR default '1,2,3',paid DECIMAL(4,2),age INT / a,,1.5,20 / b,'9,9,9',2,21"
    gdf = ex.read_graph(write(f"{above}{nodes} / # the ties / edgedef>node1 VARCHAR,node2 VARCHAR / a,b"))
    about = gdf.nodes.attributes.to_pydict()
    assert (edges_of(gdf), about["age"], about["color"]) == ({("a", "b")}, [20, 21], ["1,2,3", "9,9,9"])


@pytest.mark.parametrize(("name", "weights"), [("a.lgl", "weight"), ("a.txt", None)])
def test_lgl_as_igraph_writes_it(tmp_path, karate, name, weights):
    other = karate.to_igraph()
    other.es["weight"] = range(1, 79)
    other.write_lgl(str(tmp_path / name), weights=weights)
    graph = ex.read_graph(tmp_path / name)
    assert (edges_of(graph), graph.weighted) == (edges_of(karate), bool(weights))


@pytest.mark.parametrize(("n", "nodes", "warned"), [(3, 3, False), (5, 3, True), (4, 4, False)])
def test_dl_labels_are_blind_to_case_and_counted(write, n, nodes, warned):
    graph = ex.read_graph(
        write(f"dl n={n} format=edgelist1 / labels embedded / data: / ann bo / bo cy / cy ann / ANN cy")
    )
    assert (graph.n_nodes, graph.n_edges, "ann" in graph) == (nodes, 4, True)
    assert ["5 nodes, but names 3" in each.problem for each in graph.report.warnings] == [True] * warned


def test_a_dl_matrix_whose_rows_and_columns_differ_in_case_has_one_mode(write):
    graph = ex.read_graph(write("dl n=2 / labels embedded / data: / ANN BO / Ann 0 1 / Bo 0 0"))
    assert (graph.n_nodes, graph.n_edges, graph.bipartite) == (2, 1, False)


@pytest.mark.parametrize("kind", ["sym", "asym"])
def test_konect_events_agree_with_replaying_them(write, kind):
    chance, other, rows, midway = random.Random(1), nx.Graph() if kind == "sym" else nx.DiGraph(), [], None
    for time in range(10**9, 10**9 + 300):
        u, v = map(str, chance.sample(range(1, 9), 2))
        rows.append(f"{u} {v} {-1 if other.has_edge(u, v) else '+1'} {time}")
        (other.remove_edge if other.has_edge(u, v) else other.add_edge)(u, v)
        midway = other.copy() if time == 10**9 + 150 else midway
    chance.shuffle(rows)
    path = write(" / ".join([f"% {kind} dynamic", *rows]), "out.links")
    for where, wanted in ((None, other), ({"time": (None, 10**9 + 150)}, midway)):
        graph = ex.read_graph(path, where=where)
        assert (edges_of(graph), graph.weighted) == (edges_of(ex.read_graph(wanted)), False)


def nodexl_book(path, above=()):
    book = openpyxl.Workbook()
    sheets = {
        "Edges": [
            [None, None, "Visual Properties"],
            ["Vertex 1", "Vertex 2", "Visibility"],
            *(["a", "b"], ["b", "a", "Hide"], ["b", "c", "Skip"], ["a", "all"], ["all", "c"], ["c", "a", "Show"]),
        ],
        "Vertices": [[None, "Visual Properties"], ["Vertex", "Visibility"], ["a"], ["b", "Hide"], ["all", "Skip"]],
        "Misc": [["Valid Edge Visibilities", "Setting", "Value"], ["Skip", "Graph Directedness", "Directed"]],
    }
    for title, rows in sheets.items():
        list(map(book.create_sheet(title).append, [*above, *rows]))
    book.save(path)
    return path


@pytest.mark.parametrize("above", [[], [["Our club in spring"], []]])
def test_nodexl_says_what_to_skip_and_the_direction(tmp_path, above):
    graph = ex.read_graph(nodexl_book(tmp_path / "a.xlsx", above))
    assert (edges_of(graph), list(graph)) == ({("a", "b"), ("b", "a"), ("c", "a")}, ["a", "b", "c"])
    assert "marked Skip: 3 edges; vertices: all." in repr(graph.report)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("way", ["gexf", "graphml", "networkx", "igraph"])
def test_two_kinds_of_node_stay_so_though_they_share_ids(tmp_path, way, directed):
    graph = ex.read_graph([(1, 2), (2, 2), (2, 7), (3, 1)], bipartite=True, directed=directed, nodes={7: "Seven"})
    if way in ("gexf", "graphml"):
        ex.save(graph, tmp_path / f"a.{way}")
    again = ex.read_graph(
        {"networkx": graph.to_networkx(), "igraph": graph.to_igraph()}.get(way, tmp_path / f"a.{way}")
    )
    assert (again.fingerprint, again.name(7)) == (graph.fingerprint, "Seven")
    assert [str(mark).lower() in ("1", "true") for mark in again.nodes.attributes[-1].to_pylist()] == [0, 0, 0, 1, 1, 1]


def test_networkx_marks_two_kinds_of_node_whichever_way_an_edge_is_listed(tmp_path):
    other = nx.davis_southern_women_graph()
    events_first = nx.Graph()
    events_first.add_nodes_from([*sorted(other.nodes(data=True)), ("Zoe", {"bipartite": 0})])
    events_first.add_edges_from(other.edges)
    nx.write_graphml(events_first, path := tmp_path / "a.graphml")
    graph = ex.read_graph(path)
    assert (set(graph.ids[: graph.nodes.split]), graph.n_edges) == ({*other.graph["top"], "Zoe"}, 89)
    events_first.add_edge("E1", "E2")
    assert not ex.read_graph(path, bipartite=False).bipartite
    assert not ex.read_graph(events_first).bipartite


@pytest.mark.parametrize(
    "text",
    [
        "graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 weight -3.5 ] ]",
        "1,2,-3",
        ",a,b / a,0,-1 / b,-1,0",
    ],
)
def test_where_no_weight_is_positive_the_choice_is_to_ignore_them(write, text):
    with pytest.raises(ex.Question, match="No weight is positive") as asked:
        ex.read_graph(path := write(text))
    assert [ex.read_graph(path, **each.options).n_edges for each in asked.value.choices] == [1]
