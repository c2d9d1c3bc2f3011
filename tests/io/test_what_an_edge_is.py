"""Zero weights, sums of repeats, filters, and weights in partitions, against pandas and networkx."""

import datetime
import json

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
from click.testing import CliRunner
from openpyxl.utils.datetime import to_excel

import explorer as ex
from explorer.cli import main
from tests.helpers import edges_of

CHANCE = np.random.default_rng(0)
LOG = pd.DataFrame(
    {
        "source": CHANCE.integers(0, 30, 3000),
        "target": CHANCE.integers(30, 60, 3000),
        "type": CHANCE.choice(["Retweet", "reply", "like"], 3000),
        "when": pd.Timestamp("2018-01-01") + pd.to_timedelta(CHANCE.integers(0, 4 * 365 * 86400, 3000), "s"),
    }
)


def counted(graph):
    return {(u, v): weight for u, v, weight in graph.edge_frame().itertuples(index=False)}


def saved(frame, kind, folder):
    path = folder / f"log.{kind}"
    if kind == "csv":
        frame.to_csv(path, index=False)
    elif kind == "parquet":
        frame.to_parquet(path)
    elif kind == "jsonl":
        frame.to_json(path, orient="records", lines=True, date_format="iso")
    elif kind == "graphml":
        nx.write_graphml(
            nx.from_pandas_edgelist(frame.astype({"when": str}), edge_attr=True, create_using=nx.MultiDiGraph), path
        )
    return {"pandas": frame, "polars": pl.from_pandas(frame)}.get(kind, path)


@pytest.mark.parametrize("kind", ["csv", "parquet", "jsonl", "graphml", "pandas", "polars"])
def test_one_kind_of_tie_in_some_years_summed(tmp_path, kind):
    where = {"type": ["retweet", "reply"], "when": (2019, "2020-06")}
    kept = LOG[(LOG.type != "like") & (LOG.when >= "2019") & (LOG.when < "2020-07")]
    graph = ex.read_graph(source := saved(LOG, kind, tmp_path), repeats="sum", where=where, directed=True)
    assert counted(graph) == kept.groupby(["source", "target"]).size().to_dict()
    assert graph.report.filtered == len(LOG) - len(kept)
    streamed = ex.Index.from_file(source, where=where, directed=True, hashes=32)
    assert np.array_equal(streamed.signatures, ex.Index.build(graph, hashes=32).signatures)
    if graph.origin:
        assert counted(ex.read_graph(**json.loads(json.dumps(dict(graph.origin))))) == counted(graph)


@pytest.mark.parametrize(
    "style",
    ["%Y-%m-%d", "%d/%m/%Y %H:%M", "%m/%d/%y", "%a %b %d %H:%M:%S +0000 %Y", "%d %b %Y", "%Y%m%d", "s", "ms", "Excel"],
)
def test_dates_however_they_are_written(tmp_path, style):
    log = LOG[:400]
    seconds = (log.when - pd.Timestamp(0)) // pd.Timedelta("1s")
    numbers = {"s": seconds, "ms": seconds * 1000, "Excel": log.when.map(to_excel)}
    written = log.assign(when=numbers[style] if style in numbers else log.when.dt.strftime(style))
    path = saved(written, "csv", tmp_path)
    for wanted, kept in (
        (2019, log.when.dt.year == 2019),
        ((None, datetime.date(2019, 3, 9)), log.when < "2019-03-10"),
        ("2020-02", log.when.dt.strftime("%Y-%m") == "2020-02"),
    ):
        assert ex.read_graph(path, where={"when": wanted}, repeats="sum").edge_frame().weight.sum() == kept.sum()


def test_numbers_that_could_be_excel_dates_stay_numbers_unless_a_date_is_asked_for(write):
    path = write("from,to,salary,Tweet Date (UTC) / a,b,43000,43000.5 / b,c,45000,45000")
    assert ex.read_graph(path, where={"salary": (2020, None)}).n_edges == 2
    assert edges_of(ex.read_graph(path, where={"date": (2020, None)})) == {("b", "c")}


def test_a_date_that_could_be_two_is_asked_about_only_if_it_matters(write):
    path = write("from,to,date / a,b,01/02/2024 / b,c,02/01/2024 / c,d,05/05/2023")
    assert ex.read_graph(path, where={"date": 2024}).n_edges == 2
    with pytest.raises(ex.Question, match="day_first=True"):
        ex.read_graph(path, where={"date": "2024-02"})
    assert edges_of(ex.read_graph(path, where={"date": "2024-02"}, day_first=True)) == {("a", "b")}


@pytest.mark.parametrize(
    ("where", "message"),
    [
        ({"kind": "x"}, "no column 'kind'"),
        ({"type": "post"}, "None of the 3,000 rows.*type is post"),
        ({"type": ("like", "reply")}, "give a list"),
        ({"when": ("spring", None)}, "cannot tell"),
        ({"when": (1, 2, 3)}, "least, most"),
        ("year > 3", "must be a dict"),
    ],
)
def test_a_bad_filter(where, message):
    with pytest.raises(ex.InputError, match=message):
        ex.read_graph(LOG, where=where)


def test_a_weight_of_nought_is_no_tie_but_its_people_stay(write):
    graph = ex.read_graph(path := write("source,target,weight / a,b,0.5 / b,c,0 / a,b,0"))
    assert (list(graph), counted(graph), graph.report.zero_weights) == (["a", "b", "c"], {("a", "b"): 0.5}, 2)
    with pytest.warns(ex.GuessWarning, match="2 rows were dropped.*keep_zeros=True"):
        assert len(ex.Index.from_file(path, hashes=8)) == 2
    keep, drop = (ex.read_graph(path, **each.options) for each in graph.report.warnings[0].choices)
    assert (counted(keep), counted(drop)) == ({("a", "b"): 0.5, ("b", "c"): 0}, counted(graph))
    assert keep.report.warnings == drop.report.warnings == []
    assert len(ex.Index.from_file(path, hashes=8, keep_zeros=True)) == 3
    assert "b,c,0" in CliRunner().invoke(main, ["info", str(path), "--edges", "--keep-zeros"]).stdout
    with pytest.warns(ex.GuessWarning, match="are links too"):
        assert ex.read_graph(path, weight=False).n_edges == 2


def test_a_matrix_is_filtered_by_weight_and_never_doubled():
    matrix = np.array([[0, 2, -1, 0], [2, 0, 3, 0], [-1, 3, 0, 1], [0, 0, 1, 0]])
    assert counted(ex.read_graph(matrix, where={"weight": (2, None)}, repeats="sum")) == {(0, 1): 2, (1, 2): 3}
    with pytest.raises(ex.Question, match="negative weight"):
        ex.read_graph(matrix, weight=False)


@pytest.mark.parametrize("seed", range(3))
def test_filter_agrees_with_networkx(seed):
    other = nx.gnm_random_graph(80, 500, seed=seed)
    nx.set_edge_attributes(other, {edge: sum(edge) % 5 + 1 for edge in other.edges}, "weight")
    nx.set_node_attributes(other, {node: {"party": "DDR"[node % 3], "age": node} for node in other})
    found = ex.read_graph(other).filter(where={"party": "d", "age": (3, None)}, min_weight=2, min_degree=4, core=3)
    wanted = other.subgraph(node for node in other if node % 3 < 2 and node >= 3).copy()
    wanted.remove_edges_from([(u, v) for u, v, weight in wanted.edges(data="weight") if weight < 2])
    wanted = nx.k_core(wanted.subgraph(node for node, degree in wanted.degree if degree >= 4), 3)
    assert nx.utils.graphs_equal(found.to_networkx(), wanted)
    assert found.nodes.popularity.tolist() == [wanted.degree[node] for node in found]


@pytest.mark.parametrize("method", ["leiden", "louvain", "walktrap"])
@pytest.mark.parametrize("directed", [False, True])
def test_weights_find_groups_that_the_links_hide(method, directed):
    rows = [(u, v, 10 if u // 4 == v // 4 else 0.1) for u in range(8) for v in range(u)]
    graph = ex.read_graph(rows, directed=directed)
    found = ex.partition(graph, method, weighted=True)
    assert found.to_sets() == [{0, 1, 2, 3}, {4, 5, 6, 7}]
    wanted = nx.community.modularity(graph.to_networkx(), found.to_sets())
    assert found.modularity == ex.modularity(graph, found.groups, weighted=True) == pytest.approx(wanted)
    assert not found.notes
    assert "weights were ignored" in ex.partition(graph, method).notes[0]
    assert "Edge weights were ignored." in ex.detect(graph, [0], "ppr").notes


def test_the_command_line_filters_warns_and_asks_in_its_own_words(write, tmp_path):
    def run(*arguments):
        return CliRunner().invoke(main, list(map(str, arguments)))

    done = run(
        "info", saved(LOG, "csv", tmp_path), "--edges", "--repeats=sum", "--where=when=2019..2019", "--where=type=like"
    )
    assert (
        sum(float(line.split(",")[2]) for line in done.stdout.split()[1:])
        == ((LOG.when.dt.year == 2019) & (LOG.type == "like")).sum()
    )
    assert "pass --where weight=0.." in run("overview", signed := write("1,2,3 / 2,3,-1")).stderr
    assert run("overview", signed, "--where", "weight=0..").exit_code == 0
    czech = write("Dvořák,Růžička\n".encode("cp1250"), "names.csv")
    for command in (["overview", czech], ["index", czech, "--out", tmp_path / "a.index"]):
        assert "Warning: names.csv, line 1 is not UTF-8" in run(*command).stderr
