"""Inputs that trip other graph tools. Those that need an index or a figure are beside the tests of those."""

import numpy as np
import pandas as pd
import pytest

import explorer as ex
from tests.helpers import edges_of


@pytest.mark.parametrize(
    ("text", "ids", "edges"),
    [
        ("1294030472427835393,7 / 1294030472427835394,7", {"1294030472427835393", "1294030472427835394", "7"}, 2),
        ("18446744073709551615,7 / 9223372036854775808,7", {"18446744073709551615", "9223372036854775808", "7"}, 2),
        ("01,001 / 1,01", {"01", "001", "1"}, 2),
        ("null,NA / NA,nan", {"null", "NA", "nan"}, 2),
        ("# note / a c# / c# b", {"a", "b", "c#"}, 2),
        ("#python,#rust / #rust,#go", {"#python", "#rust", "#go"}, 2),
        ("# tags / ann #python / #python bo", {"ann", "#python", "bo"}, 2),
        ("#old list / 1 2 / #3 4 / 2 5", {"1", "2", "5"}, 2),
        ("%C3%85land\tB / B\tC", {"%C3%85land", "B", "C"}, 2),
        ("\ufeff Source;Target\r / a;b\r", {"a", "b"}, 1),
        ("# Nodes: 2 / 101\t102", {"101", "102"}, 1),
        ("1 2 1 / 1 3 1", {"1", "2", "3"}, 2),
        ("1 2 {} / 2 3 {'weight': 4, 'a': 1}", {"1", "2", "3"}, 2),
        ("user1,user2 / user2,user3", {"user1", "user2", "user3"}, 2),
        ("node1,node2 / node3,node4", {"node1", "node2", "node3", "node4"}, 2),
        ('"Doe, J",Roe / Roe,"O""Hara"', {"Doe, J", "Roe", 'O"Hara'}, 2),
        ('source,target / "two / lines",b', {"two\nlines", "b"}, 1),
        ('5" disk\tb / b\tc', {'5" disk', "b", "c"}, 2),
        ("Ann Lee;Bo Li / Bo Li;Cy Wu", {"Ann Lee", "Bo Li", "Cy Wu"}, 2),
        (",source,target / 0,a,b / 1,b,c", {"a", "b", "c"}, 2),
        ("Exported follows,, / ,, / from,to,weight / a,b,2", {"a", "b"}, 1),
        ("sep=; / a;b / b;c", {"a", "b", "c"}, 2),
        ("hero,issue / thor,1 / loki,1", {"thor", "loki", "1"}, 2),
        ("https://a.example/x https://b.example/y", {"https://a.example/x", "https://b.example/y"}, 1),
        ("user:1,user:2 / user:2,user:3", {"user:1", "user:2", "user:3"}, 2),
        ("did:plc:a\tdid:plc:b", {"did:plc:a", "did:plc:b"}, 1),
    ],
)
def test_ids_and_edges(write, text, ids, edges):
    graph = ex.read_graph(write(text))
    assert ({str(node) for node in graph.ids}, graph.n_edges) == (ids, edges)


def test_a_float_column_does_not_round_the_ids_beside_it():
    graph = ex.read_graph(pd.DataFrame({"source": [2**53], "target": [2**53 + 1], "weight": [0.5]}))
    assert graph.ids.tolist() == [2**53, 2**53 + 1]


def test_rounded_ids_are_refused(write):
    with pytest.raises(ex.InputError, match=r"line 2.*1\.29403E\+18.*spreadsheet"):
        ex.read_graph(write("1,7 / 1.29403E+18,7"))
    with pytest.raises(ex.InputError, match="row 1.*rounded"):
        ex.read_graph(pd.DataFrame({"source": [1.29e18], "target": [7.0]}))


def test_an_option_declares_missing_values(write):
    graph = ex.read_graph(write("null,NA / a,b"), missing=["NA"])
    assert edges_of(graph) == {("a", "b")}
    assert graph.report.bad_lines[0].line == 1


def test_a_blank_id_is_reported_by_line(write):
    graph = ex.read_graph(write("a,b / c,"))
    assert graph.ids.tolist() == ["a", "b"]
    assert "line 2" in str(graph.report)
    with pytest.raises(ex.InputError, match="line 2"):
        ex.read_graph(write("a,b / c,"), strict=True)


def test_the_header_decision_is_reported_and_can_be_overridden(write):
    path = write("Source;Target / a;b")
    assert "Header: Source, Target" in str(ex.read_graph(path).report)
    assert ex.read_graph(path, header=False).n_edges == 2
    assert ex.read_graph(write("hero,comic / thor,x"), header=True).n_edges == 1


def test_the_report_says_what_became_of_column_3(write):
    assert "'column 3' holds the weights" in str(ex.read_graph(write("1 2 1 / 1 3 1")).report)
    assert "Not used: 'column 3'" in str(ex.read_graph(write("1 2 x / 1 3 y")).report)


def test_a_star_listed_both_ways(write):
    graph = ex.read_graph(write("".join(f"0 {leaf}\n{leaf} 0\n" for leaf in range(1, 200_001))))
    assert (graph.n_edges, graph.report.repeats) == (200_000, 200_000)


@pytest.mark.parametrize(
    ("content", "message"), [("source,target", "header .* and no rows"), (b"", "empty"), ("# hi", "empty")]
)
def test_no_rows(write, content, message):
    with pytest.raises(ex.InputError, match=message):
        ex.read_graph(write(content))


def test_the_sides_of_a_bipartite_graph_stay_apart(write):
    graph = ex.read_graph(write("1,2 / 2,2 / 2,1"), bipartite=True)
    assert (graph.n_nodes, graph.n_edges, len(set(graph.ids))) == (4, 3, 4)
    assert [str(node) for node in graph.ids] == ["1", "2", "1", "2"]
    assert graph.neighbors(1) == [ex.SourceId(2)]
    assert graph.neighbors("source:1") == graph.neighbors(ex.SourceId(1)) == [2]


@pytest.mark.parametrize("weight", ["-1", "nan", "inf"])
def test_a_bad_weight_names_the_edge(write, weight):
    with pytest.raises(ex.InputError, match="line 3: the edge b - c"):
        ex.read_graph(write(f"source,target,weight / a,b,1 / b,c,{weight}"))
    with pytest.raises(ex.InputError, match="row 2: the edge b - c"):
        ex.read_graph(pd.DataFrame({"source": ["a", "b"], "target": ["b", "c"], "weight": [1, float(weight)]}))


def test_a_loop_is_reported_and_its_node_kept(write):
    graph = ex.read_graph(write("a,b / b,c / d,d"))
    assert (graph.n_nodes, graph.n_edges, graph.report.self_loops) == (4, 2, 1)
    assert "1 self-loop" in str(graph.report)


@pytest.mark.parametrize(
    "header", ["followee,follower", "Followed_ID,Follower_ID", "user,follower", "# followee,follower"]
)
def test_column_names_settle_the_direction(write, header):
    assert edges_of(ex.read_graph(write(f"{header} / star,fan"))) == {("fan", "star")}


def test_a_line_that_could_be_read_two_ways_names_the_option(write):
    path = write("a b c / b c / c d")
    with pytest.raises(ex.InputError, match="line 1.*format='adjacency'"):
        ex.read_graph(path)
    assert ex.read_graph(path, format="adjacency").n_edges == 4


@pytest.mark.parametrize("ids", ["{}", "n{}"])
def test_faults_deep_in_a_big_file_are_placed_exactly(write, ids):
    """Big blocks take the fast readers, which must lose and change nothing."""
    pairs = np.random.default_rng(0).integers(1, 10**6, (400_000, 2)).tolist()
    lines = [f"{ids.format(u)},{ids.format(v)}" for u, v in pairs]
    lines[5], lines[350_000:350_004] = "007,8", ["oops", "# note", "", "9,"]
    graph = ex.read_graph(write("\r\n".join(lines)), directed=True)
    good = {tuple(line.split(",")) for line in lines[:350_000] + lines[350_004:]}
    assert edges_of(graph) == {(u, v) for u, v in good if u != v}
    assert [bad.line for bad in graph.report.bad_lines] == [350_001, 350_004]
