"""Every real graph opens with its published counts. Those count self-loops, which we drop and report."""

import pytest

import explorer as ex

BIPARTITE, DIRECTED = {"bipartite": True}, {"directed": True}
CASES = [
    ("karate/karate.gml", {}, 34, 78, 2),
    ("dolphins/dolphins.gml", {}, 62, 159, 0),
    ("dolphins/dolphins-groups.gml", {}, 62, 159, 2),
    ("football/football.gml", {}, 115, 613, 12),
    ("football/football-duplicate-edges.gml", {}, 115, 613, 12),
    ("polbooks/polbooks.gml", {}, 105, 441, 3),
    ("polblogs/polblogs.gml", {}, 1490, 19_025, 2),
    ("ego-facebook/facebook_combined.txt.gz", {"communities": "ego-facebook/facebook/*.circles"}, 4039, 88_234, 193),
    ("ego-twitter/twitter-edges-circles.tar.gz", {**DIRECTED, "communities": False}, 76_245, 1_667_885, 0),
    ("email-eu-core/email-Eu-core.txt", {**DIRECTED, "communities": "email-eu-core/*labels.txt"}, 1005, 25_571, 42),
    ("facebook100/Caltech36.mat", {}, 769, 16_656, 8),
    ("facebook100/Reed98.mat", {}, 962, 18_812, 28),
    ("facebook100/Amherst41.mat", {}, 2235, 90_954, 34),
    ("facebook100/Rice31.mat", {}, 4087, 184_828, 9),
    ("facebook100/Harvard1.mat", {}, 15_126, 824_617, 42),
    ("com-dblp/com-dblp.ungraph.txt.gz", {"communities": "com-dblp/*cmty*"}, 317_080, 1_049_866, 5000),
    ("com-dblp/com-dblp.ungraph.txt.gz", {"communities": "com-dblp/dblp.json.gz"}, 317_080, 1_049_866, 13_477),
    ("com-amazon-subset", {}, 13_178, 33_767, 4517),
    ("ca-hepph/ca-HepPh.txt.gz", {}, 12_008, 118_521, 0),
    ("wiki-vote/Wiki-Vote.txt.gz", {}, 7115, 103_689, 0),
    ("musae-facebook-pages/facebook_edges.csv.gz", {"nodes": "musae-facebook-pages/*target*"}, 22_470, 171_002, 4),
    ("musae-github/git_edges.csv.gz", {"nodes": "musae-github/*target*"}, 37_700, 289_003, 2),
    (
        "twitter-politics-uk/politicsuk-follows.mtx",
        {"nodes": "*-uk/*.ids", "communities": "*-uk/*.communities"},
        419,
        27_340,
        5,
    ),
    ("twitter-politics-uk/politicsuk-lists500.mtx", {}, 3614 + 419, 61_064, 0),
    ("twitter-us-politicians/PureP/friend_list.csv.gz", {}, 576, 59_073, 0),
    (
        "twitter-us-politicians/P_20_50/friend_list.csv.gz",
        {"nodes": "twitter-us-politicians/dict.csv"},
        12_098,
        158_746,
        3,
    ),
    ("wikispeedia/links.tsv.gz", {**DIRECTED, "communities": "wikispeedia/categories.tsv"}, 4589, 119_879, 129),
    ("blogcatalog/edges.csv.gz", {"communities": "blogcatalog/group-edges.csv"}, 10_312, 333_983, 39),
    (
        "lastfm-hetrec/user_artists.dat.gz",
        {**BIPARTITE, "nodes": "lastfm-hetrec/artists.dat.gz"},
        1892 + 17_632,
        92_834,
        0,
    ),
    ("lastfm-hetrec/user_friends.dat", {}, 1892, 12_717, 0),
    ("marvel", BIPARTITE, 6439 + 12_651, 96_104, 0),
    ("renren/2/link", {}, 88_238, 132_675, 0),
    ("friendster-sample/friends-000______small.txt", {}, 4590, 4940, 0),
    ("format-samples/asoiaf-all-*.csv", {}, 796, 2823, 0),
    ("format-samples/quakers-network.graphml", {}, 96, 162, 0),
    ("format-samples/LesMiserables.gexf", {}, 77, 254, 9),
    ("format-samples/sp_data_school_day_1_g.gexf", {}, 236, 5899, 11),
    ("format-samples/dolphins.net", {}, 62, 159, 0),
    ("format-samples/USAir97.net", {}, 332, 2126, 0),
    ("format-samples/socfb-Caltech36.mtx", {}, 769, 16_656, 0),
    ("format-samples/soc-dolphins.mtx", {}, 62, 159, 0),
    ("format-samples/out.moreno_lesmis", {}, 77, 254, 0),
    ("format-samples/out.arenas-email", {}, 1133, 5451, 0),
]


@pytest.mark.parametrize(("path", "options", "nodes", "edges", "communities"), CASES, ids=[case[0] for case in CASES])
def test_counts(data, path, options, nodes, edges, communities):
    graph = ex.read_graph(data / path, **{name: data / v if isinstance(v, str) else v for name, v in options.items()})
    assert (graph.n_nodes, graph.n_edges + graph.report.self_loops, len(graph.communities)) == (
        nodes,
        edges,
        communities,
    )
    assert not graph.report.bad_lines


@pytest.mark.parametrize(
    ("name", "listed", "private", "missing"),
    [
        ("small.txt", 152, 17, 31),
        ("data_10000-20000.txt", 6854, 558, 2588),
        ("friends-121_____small.txt", 1424, 63, 33),
    ],
)
def test_friendster_statuses(data, name, listed, private, missing):
    counts = ex.read_graph(data / "friendster-sample" / name).attributes.list_status.value_counts().to_dict()
    assert counts == {"listed": listed, "private": private, "notfound": missing}


def test_names_come_from_the_right_column_and_side(data, real):
    assert real("twitter-us-politicians").name(813286) == "Barack H. Obama"
    assert real("wikispeedia").search("aland").names[0] == "Åland"
    lastfm = ex.read_graph(
        data / "lastfm-hetrec/user_artists.dat.gz", bipartite=True, nodes=data / "lastfm-hetrec/artists.dat.gz"
    )
    assert (lastfm.name(2), lastfm.name("source:2")) == ("Diary of Dreams", "2")
