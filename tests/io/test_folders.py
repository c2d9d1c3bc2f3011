"""Folders and archives: KONECT downloads, a list for each account, and parts that do not belong together."""

import shutil

import pytest

import explorer as ex
from tests.helpers import edges_of

FOLLOWS = {"ann": ["bo", "cy"], "bo": ["cy", "di"], "cy": ["ann"], "di": []}
ARCS = {(owner, other) for owner, others in FOLLOWS.items() for other in others}


def test_a_konect_download(write, tmp_path):
    write("% bip unweighted / % 3 2 2 / 1 1 / 1 2 / 2 2", "k/out.club")
    write("Ann / Bo", "k/ent.club.person.name")
    write("Choir / Chess", "k/ent.club.group.name")
    write("description: who is in the novel club / entity-names: person, group", "k/meta.club")
    write("a / b / c", "k/rel.club.role")
    for source in (tmp_path / "k", shutil.make_archive(tmp_path / "download", "bztar", tmp_path, "k")):
        graph = ex.read_graph(source)
        assert [graph.name(node) for node in graph] == ["Ann", "Bo", "Choir", "Chess"]
        assert graph.n_edges == 3
    write("% sym unweighted / 1 2", "t/out.pets")
    write('% / % ent dat.name dat.kind / "1" "Mr. Man" "Dwarf" / "2" "Bo" "Syrian"', "t/ent.pets")
    assert ex.read_graph(tmp_path / "t").to_frame()[["name", "kind"]].to_numpy().tolist() == [
        ["Mr. Man", "Dwarf"],
        ["Bo", "Syrian"],
    ]


@pytest.mark.parametrize(
    ("name", "header", "form"),
    [
        ("following/{}.txt", "", "{0}"),
        ("lists/{}_following.csv", "id,screen_name,name\n", "7{1},@{0},{0} Test"),
        ("lists/{}/following_accounts.csv", "Account address,Show boosts\n", "{0},true"),
        ("followers/{}.tsv", "", "7{1}\t{0}\t{0} Test"),
    ],
)
def test_a_file_for_each_account(write, tmp_path, name, header, form):
    for owner, others in FOLLOWS.items():
        rows = "".join(form.format(other, list(FOLLOWS).index(other)) + "\n" for other in others)
        write((header + rows).encode(), name.format(owner))
    folder = tmp_path / name.partition("/")[0]
    graph = ex.read_graph(folder)
    assert edges_of(graph) == ({arc[::-1] for arc in ARCS} if "followers" in name else ARCS)
    assert graph.name("bo") == ("bo Test" if "Test" in form else "bo")
    assert (ex.Index.from_file(folder, hashes=16).signatures == ex.Index.build(graph, hashes=16).signatures).all()


def test_lists_whose_direction_nothing_tells(write, tmp_path):
    for owner, others in FOLLOWS.items():
        write(" / ".join(others), f"data/{owner}.txt")
    with pytest.raises(ex.Question, match="format='followers'"):
        ex.read_graph(tmp_path / "data")
    assert edges_of(ex.read_graph(tmp_path / "data", format="following")) == ARCS


@pytest.mark.parametrize(
    "files",
    [
        {"friends.csv": "userID,friendID / 1,2 / 1,3", "plays.csv": "userID,artistID / 1,7 / 1,8"},
        {"edges.txt": "1 2 / 1 3", "group-edges.txt": "1 1 / 2 1"},
        {"a.net": "*Vertices 3 / *Edges / 1 2 / 1 3", "b.net": "*Vertices 2 / *Edges / 1 2"},
    ],
)
def test_parts_that_do_not_belong_together(write, tmp_path, files):
    for name, text in files.items():
        write(text, name)
    with pytest.raises(ex.Question, match="do not look like parts") as asked:
        ex.read_graph(tmp_path)
    assert edges_of(ex.read_graph(tmp_path, **asked.value.choices[0].options)) == {("1", "2"), ("1", "3")}


def test_results_indexes_and_saved_work_in_a_folder_are_no_parts(write, tmp_path):
    write("source,target / a,b / b,c", "part-1.csv")
    write("source,target / c,d / d,a", "part-2.csv")
    graph = ex.read_graph(tmp_path)
    ex.Index.build(graph, hashes=8).save(tmp_path / "my.index")
    ex.Labels(tmp_path / "my.labels").set("a", "b", "yes")
    picture = ex.community_map(graph, ["a"], method="bfs")
    for name in ("map.csv", "map.svg", "map.gexf", "map.graphml", "map.xlsx", "map.parquet"):
        picture.save(tmp_path / name)
    results = {
        "ranking": ex.recommend(graph, "a"),
        "groups": ex.partition(graph, "leiden"),
        "found": ex.detect(graph, ["a"], "bfs"),
    }
    for name, result in (results | {"all": ex.recommend_all(graph), "central": ex.centrality(graph)}).items():
        ex.save(result, tmp_path / f"{name}.csv")
    ex.nearest_all(graph, tmp_path / "nearest.csv")
    with pytest.warns(ex.GuessWarning, match="Left aside as results"):
        assert edges_of(ex.read_graph(tmp_path)) == edges_of(graph)


def test_a_table_of_accounts_beside_the_edges_names_them(write, tmp_path):
    write("id_1,id_2 / 0,1 / 1,2", "git_edges.csv")
    write("id,name / 0,Ann / 1,Bo / 2,Cy", "git_target.csv")
    with pytest.warns(ex.GuessWarning, match="used as the node table"):
        assert ex.read_graph(tmp_path).name(2) == "Cy"
