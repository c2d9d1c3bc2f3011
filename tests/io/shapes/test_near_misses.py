"""Tables on either side of each decision, with the edges that they must give."""

import warnings
from contextlib import suppress

import pytest

import explorer as ex
from tests.io.test_what_a_table_is import read


def arcs(graph):
    """As 'ab bc', or with weights as 'ab2 bc3'."""
    rows = graph.edge_frame().itertuples(index=False)
    return " ".join(sorted(f"{row[0]}{row[1]}" + (f"{row.weight:g}" if graph.weighted else "") for row in rows))


def check(path, expected, **options):
    assert arcs(read(path, directed=True, **options)) == expected


@pytest.mark.parametrize(
    ("header", "expected"),
    [
        ("target,source", "ba cb"),
        ("followee,follower", "ba cb"),
        ("to,user", "ba cb"),
        ("user,from", "ba cb"),
        ("mentioned,user", "ba cb"),
        (":END_ID,:START_ID", "ba cb"),
        ("user,to", "ab bc"),
        ("from,mentioned", "ab bc"),
        ("mentioned,target", "ab bc"),
        ("quoted,mentioned", "ab bc"),
        ("source,sender", "ab bc"),
        ("target,recipient", "ab bc"),
    ],
)
def test_headings_say_which_way_edges_run(write, header, expected):
    check(write(f"{header} / a,b / b,c"), expected, header=True)


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"source_column": "q"}, "ba cb ac"),
        ({"target_column": "p"}, "ba cb ac"),
        ({"source_column": "p"}, "ab bc ca"),
        ({"source_column": "r", "target_column": "p"}, "xa yb zc"),
        ({"target_column": ["q", "r"]}, "ab ax bc by ca cz"),
        ({"source_column": "r", "target_column": ["p"]}, "xa yb zc"),
    ],
)
def test_a_column_that_is_named_keeps_its_end(write, options, expected):
    check(write("p,q,r / a,b,x / b,c,y / c,a,z"), " ".join(sorted(expected.split())), header=True, **options)


@pytest.mark.parametrize(
    "options",
    [
        {"source_column": "p", "target_column": "p"},
        {"source_column": "p", "target_column": ["p", "q"]},
        {"target_column": ["p", "q"]},
        {"target_column": []},
        {"weight": True},
    ],
)
def test_options_that_the_columns_cannot_meet_are_refused(write, options):
    with pytest.raises(ex.InputError):
        read(write("p,q / a,b / b,c"), header=True, **options)


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("source,target,count,weight / a,b,2,3 / b,c,4,5", {}, "ab3 bc5"),
        ("source,target,age,count / a,b,2,3 / b,c,4,5", {}, "ab3 bc5"),
        ("weight,source,target / 2,a,b / 4,b,c", {}, "ab2 bc4"),
        ("source,target,age / a,b,2 / b,c,4", {}, "ab bc"),
        ("source,target,age / a,b,2 / b,c,4", {"weight": "age"}, "ab2 bc4"),
        ("source,target,value / a,b,high / b,c,low", {}, "ab bc"),
        ("source,target,weight / a,b,2 / b,c,0", {"weight": False}, "ab bc"),
        ("a,b,2,7 / b,c,4,8", {}, "ab2 bc4"),
        ("a,b,,2 / b,c,,4", {}, "ab2 bc4"),
        ("a,b,1600000000 / b,c,1600000500", {}, "ab bc"),
        ("a,b,1999 / b,c,2004", {}, "ab bc"),
        ("a,b,1999 / b,c,2004", {"weight": True}, "ab1999 bc2004"),
        ("a,b,0 / b,c,0", {}, "ab bc"),
    ],
)
def test_which_column_holds_the_weights(write, text, options, expected):
    check(write(text), expected, **options)


@pytest.mark.parametrize(
    ("numbers", "are_weights"),
    [
        pytest.param([0, 170, 333, 512, 701, 850, 999, 1203], False, id="seconds from 0"),
        pytest.param([7, *range(1_000_003, 8_000_000, 1_000_003)], False, id="milliseconds from about 0"),
        pytest.param([40, 170, 333, 512, 701, 850, 999, 1203], True, id="amounts"),
        pytest.param(range(5_000_003, 13_000_000, 1_000_003), True, id="large amounts"),
        pytest.param([0, 1, 2, 3, 5, 8, 40, 1203], True, id="counts"),
        pytest.param([0, 12, 25, 31, 47, 58, 73, 90], True, id="scores"),
        pytest.param([0, 500, 500, 500, 999, 999, 999, 999], True, id="three levels"),
    ],
)
def test_elapsed_times_are_not_weights(write, numbers, are_weights):
    rows = [f"n{at},n{at + 1},{number}" for at, number in enumerate(numbers)]
    assert read(write(" / ".join(rows))).weighted == are_weights


@pytest.mark.parametrize(("last", "is_warned_of"), [(0, True), (-1, True), (1, False)])
def test_ignoring_weights_that_say_no_tie_is_warned_of(write, last, is_warned_of):
    graph = read(write(f"source,target,weight / a,b,2 / b,c,{last}"), weight=False)
    assert any("was ignored" in doubt.problem for doubt in graph.report.warnings) == is_warned_of


@pytest.mark.parametrize(
    "pairs",
    [
        pytest.param([(u, v) for u in "abcde" for v in "abcde" if u < v], id="each pair once"),
        pytest.param([(u, v) for u in "abcd" for v in "wxyz"], id="two kinds"),
    ],
)
def test_a_column_of_yes_and_no_says_who_is_tied_only_if_every_pair_is_listed(write, pairs):
    def survey(pairs):
        return write(" / ".join(["from,to,met", *(f"{u},{v},{at % 2}" for at, (u, v) in enumerate(pairs))]))

    assert arcs(read(survey(pairs), directed=True)).replace("1", "") == " ".join(map("".join, pairs[1::2]))
    some = [pair for at, pair in enumerate(pairs) if at % 3 == 0]
    check(survey(some), " ".join(map("".join, some)))


def test_a_survey_of_all_pairs_with_gaps_for_no_tie_offers_to_leave_those_out(write):
    rows = [f"{u},{v},{0.5 if u == 'a' else ''}" for u in "abcd" for v in "abcd" if u != v]
    with pytest.raises(ex.Question, match="every pair") as asked:
        read(path := write(" / ".join(["from,to,hours", *rows])))
    check(path, "ab0.5 ac0.5 ad0.5", **asked.value.choices[0].options)


@pytest.mark.parametrize("is_by_source", [True, False])
def test_a_survey_of_all_pairs_is_known_from_the_start_of_a_long_file(write, is_by_source):
    pairs = [(u, v) if is_by_source else (v, u) for u in range(170) for v in range(170) if u != v]
    rows = [f"person{u},person{v},{int(v == u + 1)}" for u, v in pairs]
    assert read(write("\n".join(["from,to,met", *rows]))).n_edges == 169


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("name,friend1,friend2 / a,b,c / b,c, / c,a,b", {}, "ab ac bc ca cb"),
        ("name,friend1,friend2 / a,b,x / b,y,z / c,w,v", {}, "ab ax by bz cv cw"),
        ("kind,pal1,pal2,pal3,pal4 / a,b / b,c / c,a / d,a,b", {}, "ab bc ca da db"),
        ("name,pal1,pal2,pal3 / a,b,c,d / b,c,, / c,a,b, / d,a,,", {}, "ab ac ad bc ca cb da"),
        ("name,friend1,friend2 / a,b,c / b,c,a / c,a,b", {"format": "edges"}, "ab bc ca"),
        ("name,node1,node2 / a,b,c / b,c,d / c,a,b / d,a,c", {"format": "nominations"}, "ab ac bc bd ca cb da dc"),
        ("name,age,best,next / a,31,b,c / b,45,c,a / c,28,a,b", {"format": "nominations"}, "ab ac ba bc ca cb"),
        ("name,best,next / a,x,y / b,y,z", {"format": "nominations", "header": True}, "ax ay by bz"),
        ("code,name,friend1,friend2 / x,a,b,c / y,b,c, / z,c,a,", {}, "ab ac bc ca"),
        ("code,name,friend1,friend2 / x,a,b,c / y,b,c, / z,c,a,", {"format": "nominations"}, "ab ac bc ca"),
        (
            "code,name,friend1,friend2 / x,a,b,c / y,b,c, / z,c,a,",
            {"source_column": "code", "format": "nominations"},
            "xa xb xc yb yc za zc",
        ),
    ],
)
def test_who_names_whom(write, text, options, expected):
    check(write(text), expected, **options)


@pytest.mark.parametrize("most", [5, 24])
def test_numbered_ratings_are_not_nominations(write, most):
    rows = [f"{at},{at % most + 1},{(at + at % 2) % most + 1},{at * 7 % most + 1}" for at in range(1, 31)]
    with suppress(ex.Question):
        assert read(write(" / ".join(["id,q1,q2,q3", *rows]))).report.settings["table"] != "nominations"


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("from,to / a,b|c / b,c / c,a", {}, "ab ac bc ca"),
        ("from,to / b|c,a / c,b / a,c", {}, "ac ba ca cb"),
        ("user,followers / a,b|c / b,c / c,a", {"header": True}, "ac ba ca cb"),
        ("user,followers / a,b|c / b,c / c,a", {"header": True, "target_column": "followers"}, "ab ac bc ca"),
        ("from,to / a,b|c / b,c / c,a", {"list_separator": ""}, "ab|c bc ca"),
        ("from,to / a,x+y / b,z", {"list_separator": "+"}, "ax ay bz"),
        ("from,to / a|b,c / c,a|b / a,b", {}, "ab a|bc ca|b"),
    ],
)
def test_when_a_cell_is_a_list(write, text, options, expected):
    check(write(text), expected, **options)


@pytest.mark.parametrize(
    ("header", "options", "n_nodes"),
    [
        ("user,movie", {}, 6),
        ("user,movie", {"bipartite": False}, 3),
        ("users,movies", {}, 6),
        ("movie,movies", {}, 3),
        ("concept_id,other_id", {}, 3),
        ("customer_id,employee_id", {}, 3),
        ("user_id,friend_id", {}, 3),
        ("paper_id,cited_id", {}, 3),
        ("concept_id,broader_concept_id", {}, 3),
        ("movie,sequel", {}, 3),
    ],
)
def test_the_same_number_is_two_nodes_only_under_headings_of_different_kinds(write, header, options, n_nodes):
    assert read(write(f"{header} / 1,2 / 2,3 / 3,1 / 1,3"), header=True, **options).n_nodes == n_nodes


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("0 1 0 / 0 0 1 / 1 0 0", {}, "12 23 31"),
        ("0 2 3 / 2 0 4 / 3 4 0", {}, "122 133 212 234 313 324"),
        ("1 2 3 / 2 3 4 / 3 1 5", {}, "123 234 315"),
        ("1 2 1 / 2 3 1 / 3 1 1 / 1 3 1", {}, "121 131 231 311"),
        ("0 2 / 3 0", {"format": "matrix"}, "122 213"),
        ("7 0 2 / 8 3 0", {"format": "matrix"}, "782 873"),
        (",a,b / a,0,1 / b,0,0", {}, "ab"),
        (",x,y / 7,1,0 / 8,1,1 / 9,0,1", {}, "7x 8x 8y 9y"),
        (",x,y,z / a,0,2,0 / b,3,0,0 / c,0,0,4 / d,5,0,0", {}, "ay2 bx3 cz4 dx5"),
        ("who,x,y / 7,1,0 / 8,1,1 / 9,0,1", {"format": "incidence"}, "7x 8x 8y 9y"),
    ],
)
def test_small_matrices_and_edge_lists_that_look_like_them(write, text, options, expected):
    check(write(text), expected, **options)


@pytest.mark.parametrize(
    "text",
    [
        "Who knows whom / from,to / 1,2 / 2,3",
        "Ties: / 1,2 / 2,3",
        "u,v / 1,2 / 2,3",
        "chef,gehilfe / 1,2 / 2,3",
        "club,spring / chef,gehilfe / 1,2 / 2,3",
        "V1,V2 / 1,2 / 2,3",
    ],
)
def test_titles_and_headers_are_no_edges(write, text):
    check(write(text), "12 23")


@pytest.mark.parametrize(
    ("text", "n_edges"),
    [
        ("user1,user2 / user2,user3 / user3,user4", 3),
        ("user1,user2 / user3,user4 / user5,user6", 3),
        ("V1,V2 / V2,V3", 2),
        ("0,1 / 1,2", 2),
        ("ann,bo / bo,7 / 7,8", 3),
        ("name,title / title,book / book,page", 3),
        ("source,target / source,sink / pump,target", 2),
        ("chef,gehilfe,am / ann,bo,2020-01-01 / bo,cy,2020-01-02", 2),
        ("chef,gehilfe,fest / ann,bo,yes / bo,cy,yes", 2),
        ("ann,bo,yes / cy,di,yes / ed,flo,yes", 3),
        ("ann,bo,unknown / ann,cy,2020-01-01 / bo,cy,2020-01-02", 3),
        ("ann,bo / cy,di / ed,flo / gus,hal / ian,jo", 5),
        ("citing,cited / al,bo / cy,di", 2),
        ("lehrer,lehrerin / ann,bo / bo,cy / cy,di / di,ann", 4),
        ("zelda,yannis / ann,bo / bo,cy / cy,di / di,ann", 5),
        ("user,movie,7 / ann,up,8 / bo,jaws,9", 3),
        ("u,v,zeit / ann,bo,gestern / bo,cy,heute", 2),
        ("a,b / c,d / e,f", 3),
    ],
)
def test_whether_the_first_row_is_an_edge(write, text, n_edges):
    assert read(write(text)).n_edges == n_edges


@pytest.mark.parametrize(
    "text",
    [
        "source,target / a,b / b,c",
        "user1,user2,kind / a,b,x / b,c,y",
        "kind,user1,user2 / x,a,b / y,b,c",
        "id,source,target / 1,a,b / 2,b,c",
        "mentor,mentee / a,b / b,c",
    ],
)
def test_a_plain_table_is_read_without_a_warning(write, text):
    with warnings.catch_warnings(action="error"):
        assert arcs(ex.read_graph(write(text), directed=True)) == "ab bc"


def test_a_header_of_twins_is_no_guess(write):
    assert not read(write("citing,cited / ann,bo / bo,cy")).report.warnings


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("id,manager_id,age / 1,2,50 / 2,3,41 / 3,4,33 / 4,1,27", "12 23 34 41"),
        ("lfd,chef,gehilfe / 1,a,b / 2,b,c / 3,c,a", "ab bc ca"),
        (",chef,gehilfe / x,a,b / y,b,c / z,c,a", "ab bc ca"),
        (",chef,jahre / a,b,30 / b,c,41 / c,a,52", "ab bc ca"),
        ("follower,following,ref / 1,2,x / 2,3,y / 3,1,z / 1,3,w", "12 13 23 31"),
        ("from,to,kind / 1901,1902,x / 1902,1903,x / 1901,1903,x", "19011902 19011903 19021903"),
    ],
)
def test_which_columns_are_the_ends(write, text, expected):
    check(write(text), expected)


def test_two_numbered_columns_of_people_that_may_or_may_not_be_named_by_the_row_are_asked_about(write):
    with pytest.raises(ex.Question, match="names others") as asked:
        read(path := write("name,pal1,pal2 / a,b,c / b,c,a / c,a,d / d,a,b"), header=True)
    check(path, "ab ac ba bc ca cd da db", header=True, **asked.value.choices[0].options)
    check(write("nr,pal1,pal2 / 1,2,3 / 2,3,4 / 3,4,2 / 4,2,4"), "23 24 34 42")


def test_numbered_columns_that_hardly_name_anyone_are_no_nominations(write):
    text = "name,town1,town2,town3 / ann,rome,oslo,bern / bo,oslo,lima,rome / cy,bern,rome,york / york,lima,oslo,bern"
    with suppress(ex.Question):
        assert read(write(text)).report.settings["table"] != "nominations"


def test_a_list_of_accounts_offers_to_link_their_ids_to_what_they_share(write):
    with pytest.raises(ex.Question, match="list of accounts") as asked:
        read(write("name,id,sex,club / Ann,a,she,go / Bo,b,he,go / Cy,c,he,polo / Di,d,she,polo"))
    offered = [each.options for each in asked.value.choices]
    assert offered == [{"source_column": "id", "target_column": each, "bipartite": True} for each in ("club", "sex")]


def test_a_rare_list_is_split_at_a_bar_but_a_rare_name_is_not_split_at_its_space(write):
    ring = " / ".join(f"{u},{v}" for u, v in zip("abcdefgh", "bcdefgha", strict=True))
    assert set(read(write(f"from,to / {ring} / a,c|d"))) == set("abcdefgh")
    assert set(read(write(f"from,to / {ring} / a,c d"))) == {*"abcdefgh", "c d"}


def test_names_that_share_a_first_name_are_not_lists(write):
    assert read(write("from,to / a,Jo Lee / b,Jo Wu / c,Al Wu")).n_nodes == 6


@pytest.mark.parametrize(
    "rows", ["1 2 / 1 3 / 2 3 / 3 4 / 4 1 / 4 2 / 2 5 3", "1 2 2 / 1 3 / 2 3 1 / 3 4 / 3 1 2 / 4 1"]
)
def test_a_weight_on_some_lines_makes_no_adjacency_list(write, rows):
    pairs = sorted("".join(row.split()[:2]) for row in rows.split(" / "))
    assert [arc[:2] for arc in arcs(read(write(rows), directed=True)).split()] == pairs


def test_a_wide_table_that_starts_with_ids_is_an_edge_list(write):
    rows = [" ".join([str(at + 1), str(at + 2), *(f"{at + more}.5" for more in range(12))]) for at in range(20)]
    assert read(write(" / ".join(rows))).edge_frame().target.tolist() == list(range(2, 22))


@pytest.mark.parametrize(("option", "expected"), [("source_column", "ab ac bc ca"), ("target_column", "ac ba ca cb")])
def test_the_partner_of_a_named_column_is_the_one_with_the_same_accounts(write, option, expected):
    path = write("ort,art,chef,gehilfe / p,s,a,b / p,t,b,c / q,s,c,a / r,s,a,c")
    check(path, expected, header=True, **{option: "chef"})


def test_the_partner_of_a_named_column_is_the_first_if_nothing_speaks_for_any(write):
    check(write("ort,art,chef / p,s,a / p,t,b / q,s,a"), "ap aq bp", header=True, source_column="chef")


@pytest.mark.parametrize(("heading", "directed"), [("Type", True), ("Remark", False)])
def test_only_a_column_of_types_says_that_edges_are_directed(write, heading, directed):
    assert read(write(f"node1,node2,{heading} / a,b,Directed / b,c,Directed")).directed == directed


def test_weights_are_read_from_the_attributes_that_networkx_writes(write):
    check(write("a b {'weight': 2} / b c {'weight': 3}"), "ab2 bc3")


@pytest.mark.parametrize("title", ["Ties:", "Our club", "Mitgliederbeziehungen"])
def test_a_title_above_names_with_no_header(write, title):
    graph = read(write(f"{title} / a,b / b,c / c,a"), directed=True, header=False)
    assert arcs(graph) == "ab bc ca" and not graph.report.bad_lines


def test_ends_that_do_not_come_first_and_have_no_telling_headings_are_warned_of(write):
    graph = read(write("ort,chef,gehilfe / p,a,b / p,b,c / p,c,a / q,a,c / q,b,a / q,c,b"), header=True)
    assert set(graph) == set("abc") and "'chef' and 'gehilfe'" in graph.report.warnings[0].problem


def test_an_adjacency_list_whose_lines_all_start_with_the_same_neighbour(write):
    check(write("1 9 / 2 9 3 / 3 9 4 5 / 4 9 / 5 9 1"), "19 23 29 34 35 39 49 51 59")


def test_a_separator_that_is_given_splits_the_column_that_has_it(write):
    check(write("from,to / a+b,x / c,y"), "ax bx cy", list_separator="+")


def test_the_offer_to_leave_out_weights_of_nought_keeps_small_ones(write):
    path = write("source,target,weight / a,b,0.5 / b,c,0")
    (offer,) = read(path, weight=False).report.warnings[0].choices
    check(path, "ab0.5", **offer.options)


def test_a_wide_grid_of_ticks_is_not_offered_as_square(write):
    with pytest.raises(ex.Question) as asked:
        read(write("0 1 1 0 1 / 1 0 0 1 0 / 1 0 0 0 1"))
    assert {each.options["format"] for each in asked.value.choices} == {"incidence", "edges"}


def test_a_table_of_ratings_is_no_graph_but_edges_may_carry_ratings(write):
    ratings = [f"{1 + row % 5},{1 + row * 3 % 4},{1 + row * 7 % 5}" for row in range(40)]
    with pytest.raises(ex.InputError, match="ratings on a short scale"):
        ex.read_graph(write(" / ".join(["id,q1,q2,q3", *(f"{row},{own}" for row, own in enumerate(ratings))])))
    rows = (f"p{row},p{row + 1},{own}" for row, own in enumerate(ratings))
    assert read(write(" / ".join(["person1,person2,q1,q2,q3", *rows]))).n_edges == 40
