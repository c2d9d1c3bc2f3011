from collections import Counter

import numpy as np
import pandas as pd
import pytest

import explorer as ex

LOG = pd.DataFrame(
    [
        ("ann", "bo", "2021-01-01 00:00:00", "mail"),
        ("bo", "cy", "2021-01-31 23:59:59", "mail"),
        ("ann", "di", "2021-03-01 00:00:00", "mail"),
        ("ann", "cy", "2021-03-09 10:00:00", "call"),
        ("di", "ed", "2021-04-30 08:00:00", "mail"),
    ],
    columns=["source", "target", "sent", "kind"],
)


def members(periods):
    table = periods.to_frame()
    return {name: set(table.id[table[name]]) for name in periods.pictures}


@pytest.fixture
def log(write):
    return write(LOG.to_csv(index=False).encode())


def test_each_period_has_its_own_edges_and_gaps_are_said_in_place(log):
    months = ex.across_periods(ex.read_graph(log), ["ann", "bo"], size=5)
    assert members(months) == {
        "2021-01": {"ann", "bo", "cy"},
        "2021-02": set(),
        "2021-03": {"ann", "cy", "di"},
        "2021-04": set(),
    }
    assert months.remarks == {
        "2021-02": "The data has no links in this period.",
        "2021-03": "The seed bo has no links in this period.",
        "2021-04": "The seeds ann, bo have no links in this period, so there is no map.",
    }


def test_noes_and_the_graph_s_own_filters_hold_in_each_period(log):
    halves = {"winter": (None, "2021-02"), "spring": ("2021-03", None)}
    mail = ex.read_graph(log, where={"kind": "mail", "sent": (None, "2021-03")})
    assert members(ex.across_periods(mail, "ann", periods=halves, size=5))["spring"] == {"ann", "di"}
    assert ex.time_span(mail).end < np.datetime64("2021-04")
    found = members(ex.across_periods(LOG, "ann", periods=halves, size=5, negatives=["bo"], exclude=["ed"]))
    assert found == {"winter": {"ann", "cy"}, "spring": {"ann", "cy", "di"}}


def test_direction_weights_and_sides_are_kept():
    rows = pd.DataFrame({"source": [1, 1, 2, 3, 3], "target": [2, 2, 1, 2, 7], "year": [2019, 2019, 2020, 2020, 2020]})
    years = ex.across_periods(rows, [2], reading={"directed": True, "repeats": "sum"})
    assert years[2019].graph.edge_frame().to_numpy().tolist() == [[1, 2, 2]]
    sides = ex.across_periods(rows, [2], reading={"bipartite": True}, size=5)
    assert members(sides) == {"2019": {2}, "2020": {2, 7}}


@pytest.mark.parametrize(
    ("text", "span"),
    [
        ("source,target,when / a,b,2020-05-01T10:00:00+02:00 / b,c,2020-05-03", "2020-05-01 08:00:00 to 2020-05-03"),
        ("source,target,ts / a,b,1600000000 / b,c,1500000000", "2017-07-14 02:40:00 to 2020-09-13 12:26:40"),
        ("source,target,date / a,b,25/12/2020 / b,c,01/02/2020 / c,d,", "2020-02-01 00:00:00 to 2020-12-25"),
        ("source,target,date / a,b,20200301 / b,c,20191231", "2019-12-31 00:00:00 to 2020-03-01"),
        ("source,target,year / a,b,2003 / b,c,1999", "1999 to 2003"),
        ("source,target,tweet_id / a,b,1600000000 / b,c,1500000000", "None"),
        ("source,target,time / a,b,20 / b,c,40", "None"),
        ("source,target / a,b / b,c", "None"),
    ],
)
def test_the_span_of_the_times(write, text, span):
    graph = ex.read_graph(write(text))
    assert str(ex.time_span(graph)).startswith(span) and (ex.time_column(graph) is None) == (span == "None")


def test_a_clock_without_dates_is_cut_by_numbers(write):
    graph = ex.read_graph(write("source,target,time / a,b,20 / a,c,140"))
    found = ex.across_periods(graph, "a", periods=[(0, 99), (100, 199)], column="time", size=3)
    assert members(found) == {"0 to 99": {"a", "b"}, "100 to 199": {"a", "c"}}


def test_periods_cover_a_span_as_the_calendar_does():
    random = np.random.default_rng(0)
    for seconds in np.geomspace(100, 2e9, 25).astype(int):
        start = np.datetime64("1960-01-01T00:00:00") + random.integers(2e9)
        span = ex.TimeSpan("time", start, start + seconds)
        firsts, lasts = np.array([[np.datetime64(a), np.datetime64(b) + 1] for a, b in span.periods().values()]).T
        assert 2 <= len(firsts) <= 6 and firsts[0] <= span.start and span.end < lasts[-1]
        assert (firsts[1:] == lasts[:-1]).all()
        for unit, code in {"week": "W", "quarter": "Q", "hour": "h"}.items():
            if unit in span.units:
                expected = pd.period_range(span.start, span.end, freq=code).start_time.to_numpy()
                assert (
                    np.array([first for first, _ in span.periods(unit).values()], "datetime64[s]") == expected
                ).all()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"periods": "day"}, "120 periods, and 6 can stand"),
        ({"periods": "year"}, "cannot be compared by year"),
        ({"periods": "fortnight"}, "Unknown period"),
        ({"periods": ["2021-01"]}, "from 2 to 6 periods"),
        ({"periods": ["2021-01", ("2021-04", "2021-02")]}, "ends before it starts"),
        ({"periods": ["2021-01", "2021-01"]}, "twice"),
        ({"periods": ["2021-01", "spring"]}, "spring"),
        ({"periods": [1990, 1991]}, "No seed has a link"),
        ({"column": "kind"}, "'kind' holds 'mail'"),
    ],
)
def test_bad_periods_are_refused(options, message):
    with pytest.raises(ex.InputError, match=message):
        ex.across_periods(LOG, "ann", **options)


def test_data_without_usable_times_is_refused(write, log):
    with pytest.raises(ex.InputError, match="Give the file or the table itself"):
        ex.across_periods(ex.read_graph(LOG), "ann")
    with pytest.raises(ex.InputError, match="Found no times"):
        ex.across_periods(LOG[["source", "target"]], "ann")
    with pytest.raises(ex.Question, match="day or their month first"):
        ex.across_periods(write("source,target,date / a,b,01/02/2020 / b,c,03/04/2020", "short.csv"), "a")
    graph = ex.read_graph(log)
    log.write_text(log.read_text().replace("ed", "flo"))
    with pytest.raises(ex.InputError, match="has changed since it was opened"):
        ex.across_periods(graph, "ann")


def test_the_classes_of_a_school_keep_their_colours_from_day_to_day(data):
    school = ex.read_graph(data / "timed/high-school")
    classes = pd.read_csv(data / "timed/high-school/nodes.csv.gz", index_col="id")["class"]
    days = ex.across_periods(school, classes.index.to_series().groupby(classes).first(), size=330)
    assert list(days.pictures) == [f"2013-12-0{day}" for day in range(2, 7)]
    colours = []
    for picture in days.pictures.values():
        by_class = pd.Series(picture.colors).groupby(classes[list(picture.ids)].to_numpy())
        colours.append({name: Counter(own).most_common(1)[0][0] for name, own in by_class})
    assert all(each == colours[0] for each in colours) and len(set(colours[0].values())) == 9


def test_the_periods_of_real_mail_have_the_edges_that_pandas_finds(data):
    mails = pd.read_csv(data / "timed/enron/edges.csv.gz")
    years = ex.across_periods(ex.read_graph(data / "timed/enron", directed=True), "kenneth.lay", size=5)
    assert years[1998] is None and "kenneth.lay has no links" in years.remarks["1998"]
    for year in ("1999", "2002"):
        expected = mails[mails.time.str.startswith(year)][["source", "target"]]
        assert set(map(tuple, years[year].graph.edge_frame().to_numpy())) == set(map(tuple, expected.to_numpy()))
