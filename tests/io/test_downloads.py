"""The archives that X and Instagram hand their users."""

import json
import shutil

import pytest

import explorer as ex
from tests.helpers import edges_of

NUMBERS = {"ann": "11", "bo": "12", "cy": "13", "di": "14"}
FOLLOWS = {("ann", "bo"), ("ann", "di"), ("bo", "ann"), ("cy", "ann"), ("di", "bo")}


def lists_of(owner):
    return [v for u, v in FOLLOWS if u == owner], [u for u, v in FOLLOWS if v == owner]


def x_archive(write, owner, folder):
    files = {
        name: [{name: {"accountId": NUMBERS[each]}} for each in listed]
        for name, listed in zip(("following", "follower"), lists_of(owner), strict=True)
    }
    files |= {"account": [{"account": {"accountId": NUMBERS[owner], "username": owner}}], "like": []}
    for name, records in files.items():
        write(f"window.YTD.{name}.part0 = {json.dumps(records, indent=2)}", f"{folder}/data/{name}.js")
    return write("var x = 1;", f"{folder}/assets/app.js").parent.parent


def instagram_archive(write, owner, folder):
    following, followers = lists_of(owner)
    files = {
        "following": {"relationships_following": [{"title": each, "string_list_data": [{}]} for each in following]},
        "followers_1": [{"title": "", "string_list_data": [{"value": each}]} for each in followers],
        "blocked_profiles": {"relationships_blocked_users": [{"title": "zed", "string_list_data": [{}]}]},
    }
    for name, document in files.items():
        path = write(json.dumps(document, indent=2), f"{folder}/connections/followers_and_following/{name}.json")
    return path.parents[2]


@pytest.mark.parametrize("zipped", [False, True])
@pytest.mark.parametrize("make", [x_archive, instagram_archive])
def test_several_archives_are_a_graph(write, tmp_path, make, zipped):
    for owner in ("ann", "bo"):
        folder = make(
            write, owner, f"all/instagram-{owner}-2024-05-01-x1" if make is instagram_archive else f"all/{owner}"
        )
        if zipped:
            shutil.make_archive(folder, "zip", folder)
            shutil.rmtree(folder)
    graph = ex.read_graph(tmp_path / "all")
    assert edges_of(graph) == {(NUMBERS[u], NUMBERS[v]) if make is x_archive else (u, v) for u, v in FOLLOWS}
    assert (graph.neighbors("bo"), graph.report.warnings) == (graph.neighbors(graph.ids[1]), [])
    assert len(ex.Index.from_file(tmp_path / "all", hashes=8)) == 3


@pytest.mark.parametrize(("make", "site"), [(x_archive, "X"), (instagram_archive, "Instagram")])
def test_one_archive_is_named_for_what_it_is(write, make, site):
    folder = make(write, "ann", "ann")
    for source, n_edges in ((folder, 4), (next(folder.rglob("following.js*")), 2)):
        with pytest.raises(ex.Question, match=f"one account's list from an {site} archive") as asked:
            ex.read_graph(source)
        assert ex.read_graph(source, **asked.value.choices[0].options).n_edges == n_edges


def test_lists_from_x_without_their_owners_numbers_are_warned_of(write, tmp_path):
    for owner in ("ann", "bo"):
        (x_archive(write, owner, owner) / "data/following.js").rename(write("", f"lists/{owner}_following.js"))
    with pytest.warns(ex.GuessWarning, match="ann, bo cannot be found"):
        assert edges_of(ex.read_graph(tmp_path / "lists")) == {("ann", "12"), ("ann", "14"), ("bo", "11")}
