"""What headings mean, with a near miss for each rule."""

import pytest

import explorer as ex
from explorer.io.cells import headings


@pytest.mark.parametrize(
    ("heading", "meaning"),
    [
        (" Follower_ID", "follower"),
        ("follower_screen_name", "follower"),
        ("followerid", "follower"),
        ("Unnamed: 0", ""),
        (":START_ID(Person)", "source"),
        (":END_ID", "target"),
        ("start", "start"),
        ("user_id", "user"),
        ("username", "username"),
        ("#", "#"),
    ],
)
def test_meaning(heading, meaning):
    assert headings.meaning(heading) == meaning


@pytest.mark.parametrize(
    ("test", "hits", "misses"),
    [
        (headings.is_heading, "Source weight node1 userB class", "ann w node3"),
        (headings.is_column_word, "source mentioned movie lead_actor actor_known", "ann user@x.y user/1 user_17"),
        (headings.is_acted_on, "mentioned retweet_user_id in_reply_to", "retweet_id user_id"),
        (headings.is_a_role, "follower mentioned other_id trainee", "employee committee tree ann teacher"),
        (headings.names_nodes, "paper_id concept_id follower movie friend2", "colour id_colour score2"),
        (headings.is_a_trait, "age source_type x start_hour", "source name start_station end_id"),
        (headings.may_count, "followers post_count", "follower_id name"),
        (headings.is_truth_heading, "Community home_club gt", "clubs name"),
    ],
    ids=lambda each: getattr(each, "__name__", ""),
)
def test_kinds_of_heading(test, hits, misses):
    assert [heading for heading in f"{hits} {misses}".split() if test(heading)] == hits.split()


def test_placeholders_count_up_from_0_or_1():
    hits, misses = (
        ["V1,V2", "0,1,2", ",V1,V2", "_c0,_c1"],
        ["V1", "V2,V3", "V1,V3", "1,0", "V1,V2,name", "0,1,1", "a,b"],
    )
    assert [row for row in hits + misses if headings.are_placeholders(row.split(","))] == hits


def test_a_stem_is_a_numbered_heading_without_its_number():
    stems = map(headings.stem, ["Friend_2", "Second friend", "3rd friend", "friendB", "friend_a", "friend"])
    assert list(stems) == ["friend"] * 5 + [None]


def test_twins_name_the_two_ends():
    hits = ["user1,user2", "citing,cited", "from_city,to_city", "home_team,away_team"]
    misses = ["user1,item2", "ann,bo", "from_city,to_town", "from_city,big_city", "big_city,to_city", "city,city"]
    assert [row for row in hits + misses if headings.are_twins(*row.split(","))] == hits


def test_a_column_is_named_exactly_then_in_any_case_then_by_position():
    columns = ["ID", "id", " Name ", "0"]
    places = [headings.column_position("weight", each, columns, "here") for each in ("id", "Id", "name", "0", 0, "2")]
    assert places == [1, 0, 2, 3, 0, 2]
    for wanted in (4, -1, "other"):
        with pytest.raises(ex.InputError, match="has no column"):
            headings.column_position("weight", wanted, columns, "here")


def test_an_empty_or_repeated_heading_is_named_by_its_place():
    assert headings.distinct_headings(["column 2", "", "a", "a"]) == ["column 2", "column 2_", "a", "column 4"]
