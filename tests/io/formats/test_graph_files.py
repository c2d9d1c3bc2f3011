"""JSON, GDF, SIF, DL and Pajek in the shapes that their documentation allows, and direction in mixed files."""

import json
import warnings

import networkx as nx
import pytest

import explorer as ex

OTHER = nx.DiGraph([("ann", "bo", {"weight": 2}), ("bo", "cy", {"weight": 3}), ("ann", "cy", {"weight": 1})])
ARCS = {("ann", "bo"), ("bo", "cy"), ("ann", "cy")}
ROWS = [{"source": u, "target": v} for u, v in OTHER.edges]
SAMPLES = {
    "node-link.json": json.dumps(nx.node_link_data(OTHER, edges="links")),
    "adjacency.json": json.dumps(nx.adjacency_data(OTHER)),
    "cytoscape.json": json.dumps(nx.cytoscape_data(OTHER)),
    "elements.json": json.dumps([{"data": {"id": node}} for node in OTHER] + [{"data": row} for row in ROWS]),
    "d3.json": '{"nodes": [{"name": "ann"}, {"name": "bo"}, {"name": "cy"}], "links": [{"source": 0, "target": 1}, '
    '{"source": 1, "target": 2}, {"source": 0, "target": 2}]}',
    "graphology.json": json.dumps(
        {"options": {"type": "mixed"}, "nodes": [{"key": node} for node in OTHER], "edges": ROWS}
    ),
    "jgf.json": json.dumps({"graph": {"nodes": {node: {} for node in OTHER}, "edges": ROWS}}),
    "vis.json": json.dumps({"edges": [{"from": u, "to": v} for u, v in OTHER.edges]}),
    "lists.json": json.dumps(nx.to_dict_of_lists(OTHER)),
    "dicts.json": json.dumps(nx.to_dict_of_dicts(OTHER)),
    "pairs.json": json.dumps(list(OTHER.edges)),
    "records.json": json.dumps(ROWS, indent=1),
    "lines.txt": "\n".join(json.dumps({"follower": {"id": u}, "followed": {"id": v}}) for u, v in OTHER.edges),
    "a.gdf": "nodedef>name VARCHAR,label VARCHAR,color VARCHAR / 1,'ann','1,2,3' / 2,\"bo\",x / 3,cy / "
    "edgedef>node1 VARCHAR,node2 VARCHAR, weight DOUBLE,directed BOOLEAN default true / 1,2, 2 / 2,3,3,true / 1,3",
    "a.sif": "ann pp bo cy / bo pp cy",
    "full.dl": "dl n=3 / labels: / ann,bo,cy / data: / 0 2 1 0 / 0 3 / 0 0 0",
    "embedded.dl": "DL N = 3 format = fullmatrix diagonal absent labels embedded / DATA: / ann bo cy / ann 1 1 / "
    "bo 0 1 / cy 0 0",
    "edges.dl": "dl n=3 format=edgelist1 / labels embedded: / data: / ann bo 2 / bo cy / ann cy / cy ann 0",
    "nodes.dl": 'dl / n=3, format=nodelist1 / row labels: / "ann" / "bo" / "cy" / data: / 1 2 3 / 2 3 / 3',
    "a.net": '% made by hand / *Network club / *vertices 3 /  / 1 "ann" 0.1 0.2 ic Red [1-3] / % two more / 2 bo '
    '/ 3 "cy" box / '
    '*arcs / 1 2 2 c Blue l "x y" [2] /  / *Arcslist / 2 3 / 1 3 / *Edges',
    "a.paj": '*Vertices 3 / 1 "ann" / 2 "bo" / 3 "cy" / *Matrix :1 "likes" / 0 1 1 / 0 0 / 1 / 0 0 0 / '
    "*Partition p / *Vertices 3 / 1 / 2 / 2",
}


def named(graph):
    return {(graph.name(u), graph.name(v)) for u, v in graph.edge_frame()[["source", "target"]].itertuples(index=False)}


@pytest.mark.parametrize("name", SAMPLES)
def test_each_reads_as_the_same_arcs(write, name):
    with warnings.catch_warnings(action="error"):
        graph = ex.read_graph(write(SAMPLES[name], name), directed=True, keep_zeros=False)
    assert (named(graph), graph.n_nodes) == (ARCS, 3)


def test_d3_links_by_id_are_not_taken_for_positions(write):
    nodes = [{"id": 2, "name": "ann"}, {"id": 0, "name": "bo"}, {"id": 1, "name": "cy"}]
    graph = ex.read_graph(write(json.dumps({"nodes": nodes, "links": [{"source": 2, "target": 0}]})), directed=True)
    assert named(graph) == {("ann", "bo")}


@pytest.mark.parametrize(
    "text",
    [
        "graph [ directed 1 node [ id a ] node [ id b ] node [ id c ] edge [ source b target a directed 0 ] edge "
        "[ source c target b ] ]",
        "graph [ directed 0 node [ id a ] node [ id b ] node [ id c ] edge [ source b target a ] edge [ source c "
        "target b directed 1 ] ]",
        '<graphml><graph edgedefault="undirected"><edge source="a" target="b"/><edge source="c" target="b" '
        'directed="1"/></graph></graphml>',
        '<graphml><graph edgedefault="undirected"><node id="c"><graph edgedefault="directed"><edge source="c" '
        'target="b"/></graph></node>'
        '<edge source="a" target="b"/></graph></graphml>',
        '<gexf><graph defaultedgetype="directed"><edge source="a" target="b" type="mutual"/><edge source="c" '
        'target="b"/></graph></gexf>',
        '{"options": {}, "edges": [{"source": "a", "target": "b", "undirected": true}, {"source": "c", "target": '
        '"b"}]}',
        "nodedef>name / a / edgedef>node1,node2,directed BOOLEAN / a,b,false / c,b,true",
        "Source,Target,Type / " + "a,b,Undirected / " * 400_000 + "c,b,Directed",
    ],
    ids=range(8),
)
def test_an_undirected_edge_among_arcs_goes_both_ways(write, text):
    assert named(ex.read_graph(write(text, "mixed"))) == {("a", "b"), ("b", "a"), ("c", "b")}


@pytest.mark.parametrize(
    "text",
    ["%%MatrixMarket matrix coordinate pattern symmetric / 2 2 1 / 2 1", "dl n=2 format=lowerhalf / data: / 0 / 1 0"],
)
def test_half_a_symmetric_matrix_read_as_directed(write, text):
    path = write(text, "half")
    assert (ex.read_graph(path).n_edges, ex.read_graph(path, directed=True).n_edges) == (1, 2)
    assert len(ex.Index.from_file(path, directed=True, hashes=8)) == 2


def test_several_relations_or_networks(write):
    dl = write("dl n=3 nm=2 / level labels: / like / dislike / data: / 0 1 0 0 0 0 0 0 0 / 0 0 0 0 0 1 0 0 0", "a.dl")
    with pytest.raises(ex.Question, match="2 relations: like, dislike"):
        ex.read_graph(dl)
    assert named(ex.read_graph(dl, where={"relation": "dislike"})) == {("2", "3")}
    net = write('*Vertices 3 / *Arcs :1 "like" / *Arcs :2 "dislike" / *Arcs / 1: 1 2 / 2: 2 3', "a.net")
    with pytest.warns(ex.GuessWarning, match="like, dislike"):
        assert ex.read_graph(net).n_edges == 2
    assert named(ex.read_graph(net, where={"relation": "dislike"})) == {("2", "3")}
    project = write(
        "*Network old / *Vertices 2 / *Edges / 1 2 / *Network new / *Vertices 3 / *Edges / 2 3 / *Vector x.vec / "
        "*Vertices 3 / 0.5 / 1 / 2",
        "a.paj",
    )
    with pytest.raises(ex.Question, match="part='new'"):
        ex.read_graph(project)
    assert ex.read_graph(project, part="new").attributes.x.tolist() == [0.5, 1, 2]


@pytest.mark.parametrize(
    "text",
    [
        '*Vertices 4 2 / 1 "a" / 2 "b" / 3 "X" / 4 "Y" / *Arcs / 1 3 / 4 1',
        '*Vertices 4 2 / 1 "a" / 2 "b" / 3 "X" / 4 "Y" / *Matrix / 1 1 / 0 0',
        "dl nr=2, nc=2 / row labels: / a b / col labels: / X Y / data: / 1 1 / 0 0",
    ],
)
def test_two_modes(write, text):
    graph = ex.read_graph(write(text, "two"))
    assert (named(graph), graph.n_nodes, graph.nodes.split) == ({("a", "X"), ("a", "Y")}, 4, 2)


def test_labels_come_through_unchanged(write):
    yed = (
        '<graphml><graph><node id="n0"><data key="d6"><y:NodeLabel>Ann<y:LabelModel><y:Smart/></y:LabelModel>'
        "</y:NodeLabel></data></node></graph></graphml>"
    )
    assert ex.read_graph(write(yed, "a.graphml")).name("n0") == "Ann"
    gml = ex.read_graph(
        write('graph [ node [ id 1 label "?a=1&region=eu" ] node [ id 2 label "R&amp;lt;&eacute;" ] ]', "a.gml")
    )
    assert (gml.name(1), gml.name(2)) == ("?a=1&region=eu", "R&lt;é")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("digraph G { / a -> b; / }", "Graphviz DOT"),
        ('<graphml><graph><edge source="7" target="1.01e+18"/></graph></graphml>', "rounded"),
        ('{"nodes": [], "links": [{"source": 7, "target": 1.01e18}]}', "rounded"),
        ('{"a": 1, /  "b": }', "line 2: not valid JSON"),
        ('{"title": "x", "tags": ["a"]}', "holds neither"),
        ("dl n=3 / data: / 0 1 0 0", "4 values where its header calls for 9"),
        ("*Vertices 2 / *Edges / 1 3", "line 3: '3' is not a vertex"),
    ],
)
def test_what_cannot_be_read_says_why(write, text, message):
    with pytest.raises(ex.InputError, match=message):
        ex.read_graph(write(text, "file"))
