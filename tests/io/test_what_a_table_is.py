"""Each kind of table, read rightly or asked about; and every answer that a question offers leads to a graph."""

import warnings

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pytest

import explorer as ex
from tests.helpers import edges_of

PEOPLE = ["ann", "bo", "cy", "di", "ed", "flo", "gus", "hal"]
CLUB = nx.relabel_nodes(nx.gnm_random_graph(8, 13, seed=3), dict(enumerate(PEOPLE)))
PAIRS = [tuple(sorted(edge)) for edge in CLUB.edges]
MATRIX = nx.to_pandas_adjacency(CLUB, dtype=int)
MEMBERS = pd.DataFrame(np.random.default_rng(1).integers(0, 2, (8, 3)), PEOPLE, ["choir", "chess", "rowing"])


def lines(form, header=None, pairs=PAIRS):
    rows = [form.format(u=u, v=v, at=at, n=at + 1, time=1_600_000_000 + 20 * at) for at, (u, v) in enumerate(pairs)]
    return " / ".join([header, *rows] if header else rows)


def read(source, **options):
    with warnings.catch_warnings(action="ignore", category=ex.GuessWarning):
        return ex.read_graph(source, **options)


@pytest.mark.parametrize(
    ("header", "form"),
    [
        ('"","V1","V2"', '"{n}","{u}","{v}"'),
        ("V1,V2", "{u},{v}"),
        ('"from" "to"', '"{n}" "{u}" "{v}"'),
        ('"chef" "gehilfe"', '"{n}" "{u}" "{v}"'),
        (",0,1", "{at},{u},{v}"),
        ("0,1", "{u},{v}"),
        ("Unnamed: 0,a,b", "{at},{u},{v}"),
        (None, "{n},{u},{v}"),
        (None, "{time}\t{u}\t{v}\t1A\t1B"),
        (None, "2021-03-04 10:00:00,{u},{v}"),
        (None, "{u} {v} {{'weight': np.float64(2.5), 'on': datetime.date(2020, 1, 2)}}"),
        (None, "{u},{v},{{'weight': 2, 'kind': 'a, b'}}"),
        (None, "'{u}'   '{v}'   0.5"),
        ("id,node1,node2", "{n},{u},{v}"),
        ("tweet_id,created_at,user,text,retweeted_user", "9{n}7,2020-01-0{at},{u},so true {n},{v}"),
        ("date,from_address,to_address,subject", "2020-01-01,{u},{v},re {n}"),
        ("SOURCE_SUBREDDIT\tTARGET_SUBREDDIT\tPOST_ID\tPROPERTIES", "{u}\t{v}\tp{n}\t1,2,3"),
        (":START_ID(Person),since:int,:END_ID(Person),:TYPE", "{u},2001,{v},KNOWS"),
        ("Quelle;Ziel", "{u};{v}"),
        ("mentor,mentee", "{u},{v}"),
        ("Kapitän,Matrose", "{u},{v}"),
        ("season,episode,speaker_a,speaker_b", "1,{n},{u},{v}"),
        ("person1,person2,from,to", "{u},{v},19{n:02},20{n:02}"),
        ("to,from,person1,person2", "20{n:02},19{n:02},{u},{v}"),
        ("ride,kind,start_station_name,end_station_name", "r{n},bike,{u},{v}"),
        ("step,amount,nameOrig,nameDest", "{n},9{at},{u},{v}"),
        ("source,user,target", "web,{u},{v}"),
        ("source_id,source_name,target_id,target_name", "{u},Dr {u},{v},Dr {v}"),
        ("source_type,source,target_type,target", "person,{u},person,{v}"),
        ("retweet_userid,lang,userid", "{v},en,{u}"),
        ("retweeted_user,lang,user", "{v},en,{u}"),
        (None, "{u} knows {v}"),
        ("SUID,name,selected", "{n},{u} (interacts with) {v},false"),
    ],
)
def test_edge_lists_as_programs_write_them(write, header, form):
    assert edges_of(read(write(lines(form, header)))) == set(PAIRS)


def half(frame):
    return frame.where(np.tri(len(frame), dtype=bool)).astype("Int64")


TOTALLED = pd.concat([MATRIX, MATRIX.sum().to_frame("Summe").T]).assign(Gesamt=lambda frame: frame.sum(axis=1))
MATRICES = {
    "pandas": MATRIX.to_csv(),
    "a named corner": MATRIX.to_csv(index_label="From/To", sep=";"),
    "no row names": MATRIX.to_csv(index=False),
    "R's write.table": MATRIX.to_csv(sep=" ", index_label=False, quoting=2),
    "columns in another order": MATRIX[PEOPLE[::-1]].to_csv(),
    "R's names for columns": MATRIX.set_axis([f"V{at}" for at in range(1, 9)], axis=1).to_csv(),
    "ticks and gaps": MATRIX.replace({1: "x", 0: ""}).to_csv(),
    "true and false": MATRIX.astype(bool).to_csv(),
    "a gap on the diagonal": MATRIX.mask(np.eye(8, dtype=bool)).to_csv(na_rep="NA"),
    "the lower half": half(MATRIX).to_csv(),
    "totals": MATRIX.assign(Total=MATRIX.sum()).to_csv(),
    "a row of totals": pd.concat([MATRIX, MATRIX.sum().to_frame("Total").T]).to_csv(index_label="name"),
    "totals by another name": TOTALLED.to_csv(index_label="Wer"),
    "remarks": MATRIX.assign(Remarks=["left in May", *[""] * 6, "new"]).to_csv(index_label="name"),
    "remarks first, then totals": TOTALLED.assign(Notes="see above")[["Notes", *TOTALLED]].to_csv(),
    "n/a on the diagonal": MATRIX.mask(np.eye(8, dtype=bool)).to_csv(na_rep="n/a", index_label="name"),
    "dashes for no tie": MATRIX.replace({0: "–"}).to_csv(index_label="name"),
    "no header": MATRIX.to_csv(header=False),
    "a row that groups the columns": "Club,Members,,,,,,,\n" + MATRIX.to_csv(index_label="name"),
    "a title": "Who knows whom in the club\n\n" + MATRIX.to_csv(),
}


@pytest.mark.parametrize("name", MATRICES)
def test_adjacency_matrices(write, name):
    graph = read(write(MATRICES[name].encode()))
    assert (edges_of(graph), graph.n_nodes, graph.directed, graph.weighted) == (set(PAIRS), 8, False, False)


@pytest.mark.parametrize("n", [4, 9, 40, 700])
@pytest.mark.parametrize("style", ["savetxt", "pandas", "frame", "from 101", "array frame"])
def test_numbered_matrices_of_any_size_agree_with_networkx(tmp_path, n, style):
    other = nx.gnm_random_graph(n, 2 * n - 3, seed=n, directed=True)
    nx.set_edge_attributes(other, {edge: at % 4 + 1 for at, edge in enumerate(other.edges)}, "weight")
    first, path = {"savetxt": 1, "from 101": 101}.get(style, 0), tmp_path / "m.txt"
    frame = nx.to_pandas_adjacency(nx.relabel_nodes(other, lambda node: node + first), dtype=int)
    if style == "savetxt":
        np.savetxt(path, frame.to_numpy())
    else:
        frame.to_csv(path)
    graph = read({"frame": frame, "array frame": pd.DataFrame(frame.to_numpy())}.get(style, path))
    assert graph.directed
    assert np.array_equal(graph.to_scipy().toarray(), frame.to_numpy())


def test_a_matrix_with_a_stray_word_is_not_taken_for_edges(write):
    with pytest.raises(ex.InputError, match="is not a number"):
        read(write(MATRIX.astype(str).replace({"bo": {"1": "#N/A!"}}).to_csv().encode()))
    with pytest.raises(ex.InputError, match="looks like a matrix"):
        read(write(MATRIX.assign(who=PEOPLE).to_csv(index=False).encode()))


def test_nor_is_one_that_has_a_row_twice(write):
    with pytest.raises(ex.InputError, match="has the name of an earlier one"):
        read(write(pd.concat([7 * MATRIX, MATRIX[:1]]).to_csv(index_label="name").encode()))


def test_a_wide_grid_of_measurements_is_asked_about(write):
    cells = np.random.default_rng(0).uniform(1, 9, (30, 20)).round(2)
    with pytest.raises(ex.Question, match="30 by 20 matrix"):
        read(write(" / ".join(" ".join(map(str, row)) for row in cells)))


def test_who_belongs_to_what_from_text_a_workbook_and_frames(tmp_path):
    MEMBERS.to_csv(tmp_path / "a.csv")
    MEMBERS.to_csv(tmp_path / "b.csv", index_label="person")
    MEMBERS.to_excel(tmp_path / "a.xlsx")
    wanted = {tuple(sorted(pair)) for pair, member in MEMBERS.stack().items() if member}
    for source in (*tmp_path.iterdir(), MEMBERS, pl.from_pandas(MEMBERS.reset_index(names="person"))):
        graph = read(source)
        assert (edges_of(graph), graph.n_nodes, graph.bipartite) == (wanted, 11, True)
    assert edges_of(read(MATRIX)) == edges_of(read(TOTALLED.assign(Notes="none yet"))) == set(PAIRS)


def test_nominations_with_gaps_and_codes_for_nobody(write):
    text = "id,age,Friend 1,Friend 2,Friend 3 / 1,12,2,3,0 / 2,13,3,NA, / 3,12,1,4,9 / 4,14,-99,0,0 / 5,12,,,"
    graph = read(write(text), directed=True)
    assert edges_of(graph) == {("1", "2"), ("1", "3"), ("2", "3"), ("3", "1"), ("3", "4"), ("3", "9")}
    assert list(graph) == [1, 2, 3, 4, 5, 9]


@pytest.mark.parametrize("form", ["{}|{}", "{}; {}", '"{}, {}"', "{} {}", "\"['{}', '{}']\"", '"c(""{}"", ""{}"")"'])
def test_lists_inside_a_cell(write, form):
    rows = [f"{at},{who},{form.format(*PEOPLE[at + 1 : at + 3])}" for at, who in enumerate(PEOPLE[:6], 0)]
    graph = read(write(" / ".join(["id,user,mentions", *rows, "7,hal,"])), directed=True)
    assert edges_of(graph) == {(who, other) for at, who in enumerate(PEOPLE[:6]) for other in PEOPLE[at + 1 : at + 3]}


def test_a_frame_with_lists_and_one_with_its_ends_in_the_index():
    frame = pd.DataFrame({"user": ["ann", "bo", "cy"], "followers": [["bo", "cy"], ["cy"], []]})
    for source in (frame, pl.from_pandas(frame)):
        assert edges_of(read(source)) == {("bo", "ann"), ("cy", "ann"), ("cy", "bo")}
    log = pd.DataFrame(PAIRS * 2, columns=["source", "target"])
    counted = read(log.groupby(["source", "target"]).size().to_frame("count"))
    assert (edges_of(counted), set(counted.edge_frame().weight)) == (set(PAIRS), {2})
    assert edges_of(read(log.set_index("source"))) == edges_of(read(log[::-1])) == set(PAIRS)


def all_pairs(columns):
    rows = [f"{u},{v},{columns(u, v)}" for u in PEOPLE for v in PEOPLE if u != v]
    return " / ".join(rows)


def test_a_survey_of_all_pairs_is_not_a_complete_graph(write):
    one = write("who,whom,asks / " + all_pairs(lambda u, v: "Yes" if CLUB.has_edge(u, v) else "No"))
    assert edges_of(read(one)) == set(PAIRS)
    with pytest.raises(ex.Question, match="lists every pair") as asked:
        read(
            two := write("who,whom,asks,likes / " + all_pairs(lambda u, v: f"{int(u < v)},{int(CLUB.has_edge(u, v))}"))
        )
    assert edges_of(read(two, **asked.value.choices[1].options)) == set(PAIRS)
    assert read(two, **asked.value.choices[-1].options).n_edges == 28
    with pytest.warns(ex.GuessWarning, match="everyone is linked to everyone"):
        ex.read_graph(write("who,whom,closeness / " + all_pairs(lambda u, v: 1 + 4 * CLUB.has_edge(u, v))))


NUMBERED = [(PEOPLE.index(u) + 11, PEOPLE.index(v) + 11) for u, v in PAIRS]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id,name,party / 1,Ann,D / 2,Bo,R / 3,Cy,D / 4,Di,R", "list of accounts"),
        ("Id,Label / ann,ann / bo,bo / cy,cy", "list of accounts"),
        ("Id,Label,Tribe,Side / 1,Ann,Ox,N / 2,Bo,Ox,S / 3,Cy,Elk,N / 4,Di,Elk,N", "list of accounts"),
        ("petal,sepal,stem / 1.5,2.5,3.5 / 2.5,1.5,0.5 / 1.5,3.5,2.5", "does not hold accounts"),
        ("person1,person2,from,to / ann,bo,Rome,Oslo / bo,cy,Oslo,Bern / cy,ann,Bern,Rome", "several columns"),
        ("0,ann / 1,bo / 2,cy / 3,di", "list of accounts"),
        ("node,community / 0,1 / 1,1 / 2,0 / 3,2 / 4,2", "list of accounts"),
        ("username,followers,following / ann,10,4 / bo,3,7 / cy,9,9 / di,1,2", "list of accounts"),
        ("username,follower,following / ann,10,4 / bo,3,7 / cy,9,8 / di,1,2", "list of accounts"),
        ("name,from,to / ann,1995,2001 / bo,1990,2004 / cy,1999,2003 / di,1991,1999", "list of accounts"),
        ("First name,Last name,Email / Al,Roy,a@x.y / Al,Li,b@x.y / Bo,Li,c@x.y / Cy,Wu,d@x.y", "list of accounts"),
        ("id,text,source / 91,hi,Web / 92,yo,iPhone / 93,ok,Web / 94,no,Web", "list of accounts"),
        (
            "Account address,Show boosts,Notify / a@x.y,true,false / b@x.y,false,false / c@x.y,true,true",
            "list of accounts",
        ),
        ("user,date / ann,2020-01-01 / ann,2020-01-02 / bo,2020-01-02", "does not hold accounts"),
        ("ann,1 / bo,0 / cy,1 / ann,0", "does not hold accounts"),
        ("id,name,score,followers / 1,1,0.5,3 / 2,2,0.4,2", "Community Explorer writes"),
        ("1 0 1 / 0 1 1 / 1 1 0 / 0 0 1 / 1 0 0", "5 by 3 matrix"),
        (lines("{n} {u} {v}", pairs=NUMBERED), r"Link 'column 2' to 'column 3' \(11 → 12"),
        (lines("{u},{v},{at}", "paperId,conceptId,x", NUMBERED), "different kinds"),
        (lines("{u},{v},1", "a,b,tie") + " / ann,hal,0", "not links"),
        ("Name,Best pal,Trusts most / ann,bo,cy / bo,cy,ann / cy,ann,di / di,bo,ann", "names others"),
        ("id,friend1,friend2,advice1,advice2 / a,b,c,c,d / b,a,c,d,a / c,d,a,b,a / d,a,b,c,b", "several questions"),
        ("user,tags / ann,a|b / ann,b|c / bo,a|c / bo,d", "look like lists"),
        ("1,2,3,9 / 2,3,-1,9", "negative weight"),
        ("some notes / on how it was / collected by the club in spring / and who / may use it now", "prose"),
    ],
)
def test_what_the_evidence_does_not_settle_is_asked(write, text, message):
    with pytest.raises(ex.Question, match=message) as asked:
        read(path := write(text))
    for answer in asked.value.choices:
        assert read(path, **answer.options).n_edges
    assert "weight=False" not in str(asked.value) or message == "not links"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (lines("{u},{v}", "Kapitän,Matrose"), "taken for a header"),
        (lines("{u},{v}", "zed,yan"), "read as an edge, but never recurs"),
        (lines("{u},{v}", "userID,artistID", NUMBERED), "different kinds of node"),
        (lines("{u},{v},199{at}", pairs=PAIRS[:9]), "taken to hold times"),
        (lines("{u},{v}", "from,to") + " / ann,NA", "account called NA"),
        (" / ".join(f"{node} {node % 3}" for node in range(30)), "If those are groups"),
    ],
)
def test_a_guess_is_a_warning_that_its_answer_silences(write, text, message):
    with pytest.warns(ex.GuessWarning, match=message):
        graph = ex.read_graph(path := write(text))
    assert message in repr(graph.report)
    for answer in graph.report.warnings[0].choices:
        assert not any(message in doubt.problem for doubt in read(path, **answer.options).report.warnings)


def test_ids_that_differ_only_by_a_kind_of_space_are_warned_of(write):
    with pytest.warns(ex.GuessWarning, match=r"kind of space, such as 'Ann Lee' and 'Ann\\xa0Lee'"):
        assert ex.read_graph(write("from,to / Ann Lee,Bo / Bo,Ann\u00a0Lee")).n_nodes == 3


def test_a_close_call_offers_the_best_first_and_every_choice_works(write):
    rows = [f"{u},{v},{PEOPLE[at + 4] if at < 3 else ''}" for at, (u, v) in enumerate(PAIRS * 3)]
    with pytest.raises(ex.Question, match="several columns") as asked:
        read(path := write(" / ".join(["lang,user,retweeted_user,quoted_user", *(f"en,{row}" for row in rows)])))
    best, *others = asked.value.choices
    assert best.label.startswith(f"Link 'user' to 'retweeted_user' ({' → '.join(PAIRS[0])}, ")
    assert edges_of(read(path, **best.options)) == set(PAIRS)
    assert others[0].options["target_column"] == "quoted_user"
    assert all(read(path, **each.options).n_edges for each in others)


def test_a_warning_offers_what_it_overruled_and_every_choice_works(write):
    path = write(lines("{u},{v},19{n:02},20{n:02}", "person1,person2,from,to"))
    choices = read(path).report.warnings[0].choices
    assert [each.options["source_column"] for each in choices] == ["person1", "from"]
    assert all(read(path, **each.options).n_edges for each in choices)


def test_edges_after_a_column_of_layers_are_offered_first(write):
    rows = [f"{layer} {u} {v} 1" for layer in (1, 2) for u, v in nx.gnm_random_graph(40, 90, seed=layer).edges]
    with pytest.raises(ex.Question, match="several columns") as asked:
        read(write(" / ".join(rows)))
    assert asked.value.choices[0].options == {"source_column": "column 2", "target_column": "column 3"}


def test_ids_that_each_follow_one_account_are_no_row_names(write):
    graph = read(write("id,follows,place / ann,zed,Rome / bo,zed,Oslo / cy,yan,Rome"))
    assert edges_of(graph) == {("ann", "zed"), ("bo", "zed"), ("cy", "yan")}


def test_two_beside_two_point_nought_deep_in_a_file(write, tmp_path):
    graph = read(write("".join(f"{node},{node + 1}\n" for node in range(5000)) + "5000,0.0"))
    assert (graph.n_nodes, graph.n_edges) == (5001, 5001)
    np.savetxt(tmp_path / "e.txt", NUMBERED)
    assert edges_of(read(tmp_path / "e.txt")) == edges_of(read(NUMBERED))
    assert set(read(write("1.10,1.1 / 1.1,2.0"))) == {"1.10", "1.1", "2.0"}


def test_a_workbook_that_starts_with_notes_and_one_from_nodexl(tmp_path):
    book = openpyxl.Workbook()
    sheets = {
        "Start here": [["Title", "Our club"], ["Author", "The secretary"], ["Collected", "Spring"]],
        "Ties": [["who", "whom"], *PAIRS],
    }
    book.remove(book.active)
    for title, rows in sheets.items():
        list(map(book.create_sheet(title).append, rows))
    book.save(path := tmp_path / "a.xlsx")
    with pytest.raises(ex.Question, match="sheet='Ties'"):
        read(path)
    sheets = {
        "Edges": [
            [None, None, "Visual Properties"],
            ["Vertex 1", "Vertex 2", "Color", "Edge Weight"],
            ["a", "b", None, 3],
        ],
        "Vertices": [[None, "Labels"], ["Vertex", "Label"], ["a", "Ann"], ["b", "Bo"], ["z", "Zed"]],
        "Overall Metrics": [["Graph Metric", "Value"], ["Graph Type", "Directed"]],
    }
    for title, rows in sheets.items():
        list(map(book.create_sheet(title).append, rows))
    book.save(path)
    graph = read(path)
    assert (graph.edge_frame().to_numpy().tolist(), graph.directed, graph.name("z")) == ([["a", "b", 3]], True, "Zed")


@pytest.mark.parametrize("code", ["0", "-1", "-99", "99", "999", "9999", "999.0", "nobody", "NONE"])
def test_each_code_for_nobody_names_nobody(write, code):
    text = f"id,friend1,friend2,friend3 / 1,2,3,{code} / 2,3,{code},{code} / 3,1,4,2 / 4,1,{code},{code}"
    graph = read(write(text), directed=True)
    assert edges_of(graph) == {tuple(pair) for pair in ("12", "13", "23", "31", "34", "32", "41")}
    assert graph.n_nodes == 4 and any("nobody" in doubt.problem for doubt in graph.report.warnings)


def test_999_is_somebody_if_it_has_a_row(write):
    graph = read(write("id,friend1,friend2,friend3 / 1,2,999,0 / 2,1,0,0 / 999,2,1,0"), directed=True)
    assert edges_of(graph) == {("1", "2"), ("1", "999"), ("2", "1"), ("999", "2"), ("999", "1")}
