"""JSON whose nodes and links lie deeper or have other names, and posts from an API."""

import json

import networkx as nx
import pytest

import explorer as ex
from tests.helpers import edges_of

NAMES = ["Ann", "Bo", "Cy", "Di"]  # Di has no edge
ARCS = [(0, 1, 2), (1, 2, 3), (2, 0, 4), (1, 0, 2)]
DIRECTED = nx.DiGraph([(NAMES[u], NAMES[v], {"weight": weight}) for u, v, weight in ARCS])
DIRECTED.add_node("Di")


def nodes(key, label="label", first=10):
    return [{key: at + first, label: name} for at, name in enumerate(NAMES)]


def links(source, target, weight="weight", first=10, **more):
    return [{source: u + first, target: v + first, weight: value, **more} for u, v, value in ARCS]


JGF = {"nodes": {str(at + 10): {"label": name} for at, name in enumerate(NAMES)}, "edges": links("source", "target")}
DOCUMENTS = {
    "Kumu": ({"elements": nodes("id"), "connections": links("from", "to", direction="directed")}, True),
    "Kumu, by label": (
        {
            "elements": [{"label": name} for name in NAMES],
            "connections": [{"from": u, "to": v, **data} for u, v, data in DIRECTED.edges(data=True)],
        },
        False,
    ),
    "a Kumu project": (
        {
            "elements": [{"_id": at + 10, "attributes": {"label": name}} for at, name in enumerate(NAMES)],
            "connections": links("from", "to", direction="mutual"),
            "maps": [{"elements": [{"element": 10}], "connections": [{"connection": "c1"}]}],
        },
        False,
    ),
    "GraphSON": ({"graph": {"vertices": nodes("_id", "name"), "edges": links("_outV", "_inV")}}, True),
    "Cytoscape's CX": ([{"status": []}, {"nodes": nodes("@id", "n")}, {"edges": links("s", "t")}], False),
    "VOSviewer": ({"network": {"items": nodes("id"), "links": links("source_id", "target_id", "strength")}}, False),
    "Gephi Lite": (
        {
            "graphDataset": {
                "nodeData": {str(at): {"label": name} for at, name in enumerate(NAMES)},
                "edgeData": {str(at): {"weight": arc[2]} for at, arc in enumerate(ARCS)},
                "fullGraph": {
                    "options": {"type": "directed"},
                    "nodes": [{"key": str(at)} for at in range(4)],
                    "edges": [{"key": str(at), "source": u, "target": v} for at, (u, v, _) in enumerate(ARCS)],
                },
            }
        },
        True,
    ),
    "other words": ({"result": [{"staff": nodes("staffNo", "name"), "mails": links("sender", "recipient")}]}, False),
    "vis.js": ({"nodes": nodes("id"), "edges": links("from", "to"), "options": {"physics": False}}, False),
    "Cytoscape": (nx.cytoscape_data(DIRECTED), True),
    "JGF": ({"graph": JGF}, True),
    "JGF, undirected": ({"graphs": [{**JGF, "directed": False}]}, False),
}


@pytest.mark.parametrize("name", DOCUMENTS)
def test_nodes_and_links_are_found_with_their_names_weights_and_direction(write, name):
    document, directed = DOCUMENTS[name]
    graph = ex.read_graph(write(json.dumps(document), "a.json"))
    found = nx.relabel_nodes(graph.to_networkx(), graph.name)
    wanted = DIRECTED if directed else DIRECTED.to_undirected()
    assert (graph.directed, nx.to_dict_of_dicts(found)) == (directed, nx.to_dict_of_dicts(wanted))
    assert not graph.report.warnings


def test_several_lists_of_links_are_asked_about(write):
    path = write(json.dumps({"graphs": [JGF, {**JGF, "edges": JGF["edges"][:1]}]}), "a.json")
    with pytest.raises(ex.Question, match="2 lists of links") as asked:
        ex.read_graph(path)
    assert [ex.read_graph(path, **each.options).n_edges for each in asked.value.choices] == [4, 1]


@pytest.mark.parametrize(
    ("document", "message"),
    [
        ([{"in": [[1], [0]], "names": ["a", "b"]}], "shape that is not known"),
        ({"terms": [{"name": name, "from": 1990 + at, "to": 2005 - at} for at, name in enumerate(NAMES)]}, "accounts"),
        ([{"data": [{"id": at, "username": name} for at, name in enumerate(NAMES)], "meta": {"a": 1}}], "accounts"),
    ],
)
def test_json_that_has_no_edges_says_so(write, document, message):
    with pytest.raises(ex.InputError, match=message) as refused:
        ex.read_graph(write(json.dumps(document), "a.json"))
    assert "separator" not in str(refused.value)


USERS = [{"id": str(at), "username": name} for at, name in enumerate(NAMES)]
ACTS = {"repost": {("0", "1")}, "reply": {("1", "2")}, "quote": {("2", "0")}, "mention": {("1", "3"), ("3", "0")}}


def twarc_pages():
    def post(author, mentions=(), **references):
        return {
            "author_id": author,
            "text": "hi",
            "created_at": f"202{author}-01-01T00:00:00.000Z",
            "entities": {"mentions": [{"username": NAMES[at].upper()} for at in mentions]},
            "referenced_tweets": [{"type": kind, "id": other} for kind, other in references.items()],
        }

    included = {"users": USERS, "tweets": [{"id": f"by {at}", "author_id": str(at)} for at in range(3)]}
    posts = [post("0", [1, 3], retweeted="by 1"), post("1", [2, 3], replied_to="by 2"), post("2", quoted="by 0")]
    pages = [{"data": own, "includes": included, "meta": {"newest_id": "9"}} for own in (posts, [post("3", [0])])]
    return [*pages, {"meta": {"result_count": 0}}]


def first_api_posts():
    def post(author, mentions=(), **more):
        users = [{"id": at, "id_str": str(at), "screen_name": NAMES[at]} for at in (author, *mentions)]
        when = f"Wed Jan 01 00:00:00 +0000 202{author}"
        return {"user": users[0], "text": "hi", "created_at": when, "entities": {"user_mentions": users[1:]}, **more}

    return [
        post(0, [1, 3], retweeted_status=post(1, [3])),
        post(1, [2, 3], in_reply_to_user_id=2),
        post(2, quoted_status=post(0)),
        post(3, [0]),
    ]


def mastodon_posts():
    def post(author, mentions=(), **more):
        users = [{"id": str(at), "acct": NAMES[at]} for at in (author, *mentions)]
        return {"account": users[0], "content": "hi", "created_at": f"202{author}-01-01", "mentions": users[1:], **more}

    return [post(0, reblog=post(1, [3])), post(1, [2, 3], in_reply_to_account_id="2"), post(3, [0], reblog=None)]


@pytest.mark.parametrize("make", [twarc_pages, first_api_posts, mastodon_posts])
@pytest.mark.parametrize("name", ["a.jsonl", "a.json"])
def test_posts_are_who_reposts_answers_quotes_or_mentions_whom(write, make, name):
    path = write("\n".join(map(json.dumps, make())) if name == "a.jsonl" else json.dumps(make()), name)
    acts = {kind: pairs for kind, pairs in ACTS.items() if kind != "quote" or make is not mastodon_posts}
    graph = ex.read_graph(path, repeats="sum")
    assert (edges_of(graph), set(graph.edge_frame().weight)) == (set().union(*acts.values()), {1})
    assert list(map(graph.name, graph)) == NAMES
    for answer in graph.report.warnings[0].choices:
        assert edges_of(ex.read_graph(path, **answer.options)) == acts[answer.options["where"]["relation"]]
    assert edges_of(ex.read_graph(path, where={"time": 2023})) == {("3", "0")}


def test_named_columns_of_posts_are_still_read_as_a_table(write):
    path = write("\n".join(map(json.dumps, first_api_posts())), "a.jsonl")
    graph = ex.read_graph(path, source_column="user.screen_name", target_column="retweeted_status.user.screen_name")
    assert edges_of(graph) == {("Ann", "Bo")}


@pytest.mark.parametrize(
    ("name", "form"), [("a.js", "var graph = {};"), ("a.js", "export default {}"), ("a.jsonl", "{}")]
)
def test_json_inside_a_script_or_under_another_name(write, name, form):
    text = form.format(json.dumps(nx.node_link_data(DIRECTED, edges="links"), indent=1))
    assert edges_of(ex.read_graph(write(text, name))) == set(DIRECTED.edges)
