"""Who is in a list, and what its tables say, for every way in which an account can be decided."""

import numpy as np
import pytest

import explorer as ex


@pytest.fixture
def project(tmp_path, karate):
    return ex.Project(tmp_path / "club.project", karate)


@pytest.fixture
def club(project):
    return project.add("Club", seeds=[1])


def test_undo_names_the_first_account_too_and_then_has_nothing_to_do(project):
    officers = project.add("Officers", seeds=[34])
    officers.answer([1, 2], "no")
    assert (officers.undo(), officers.undo(), officers.answers) == ([1, 2], [], {})


def test_the_first_account_is_not_missing(project, club):
    club.note(1, "Instructor")
    club.seeds = [2]
    club.excluded = [1]
    club.excluded = [3]
    assert (club.seeds, club.excluded, club.notes, club.missing) == ([2], [3], {1: "Instructor"}, [])
    assert "Club" in project and "Other" not in project


def test_a_yes_outweighs_an_exclusion_while_it_stands(club):
    club.excluded = [2, 3]
    club.answer(2, "yes")
    assert club.excluded == [3] and 2 in club.community and 3 not in club.community
    club.undo()
    assert club.excluded == [2, 3] and 2 not in club.community


def test_a_kept_list_loses_a_yes_that_is_withdrawn_and_says_why_others_are_in_or_out(club):
    club.answer(34, "yes")
    club.cut = 6
    club.keep()
    chosen = set(club.community) - {1, 34}
    club.answer(34, None)
    assert set(club.community) == {1, *chosen} and len(chosen) == 4
    assert club.why(min(chosen)).startswith("In the list") and club.why(34).startswith("Not in the list")


def test_a_kept_member_keeps_its_confidence_when_the_model_changes_its_mind(club):
    club.keep()
    before = dict(zip(club.community.ids, club.community.confidence, strict=True))
    club.answer([node for node in range(1, 35) if node not in before], "no")
    assert dict(zip(club.community.ids, club.community.confidence, strict=True)) == pytest.approx(before, abs=1e-4)
    assert club.to_frame().set_index("id").Confidence.to_dict() == pytest.approx(before, abs=1e-4)


def test_why_an_account_was_not_ranked(tmp_path):
    graph = ex.read_graph([(1, 2), (2, 3), (1, 3), (4, 5)], nodes={1: "Ann", 6: "Alone"}, keep_isolated=True)
    ours = ex.Project(tmp_path / "my.project", graph).add("Ours", seeds=[1])
    assert "no friends" in ours.why(6) and "too far" in ours.why(4)


def test_the_last_member_is_in_and_the_next_is_not(club):
    club.cut = 5
    last, following = club.community.ranking(6).ids[-2:]
    assert club.why(last).startswith("In the list") and club.why(following).startswith("Not in the list")


def test_the_copy_of_a_circle_is_another_circle_of_the_same_person(project):
    labels = ex.Labels(project.path)
    labels.set(1, [2, 3], "yes", circle="Band")
    project[project.names[0]].copy("Trio").answer(4, "yes")
    assert [labels.get(1, "yes", circle=name) for name in labels.circles(1)] == [["2", "3"], ["2", "3", "4"]]
    with pytest.raises(ex.InputError, match="already has a circle"):
        project["Trio"].rename("Band")


def test_a_circle_has_its_yeses_for_sure_and_none_whom_you_ruled_out(project, karate):
    ex.Labels(project.path).set(1, [2, 3], "yes", circle="Band")
    band = project[project.names[0]]
    band.answer(4, "no")
    band.excluded = [8]
    friends = set(karate.to_networkx()[1]) - {4, 8}
    found = band.community.cut(len(friends))
    assert set(found) == friends and found.confidence[:2].tolist() == [1, 1]
    band.answer([2, 3], "no")  # a circle needs no seed
    assert band.answers == {2: "no", 3: "no", 4: "no"}


def test_a_circle_takes_a_yes_about_a_stranger_and_can_have_every_friend_answered(project):
    ex.Labels(project.path).set(17, 6, "yes")  # 17 has the friends 6 and 7, and cannot see 30
    circle = project[project.names[0]]
    circle.answer(30, "yes")
    assert circle.community.to_frame().id.tolist() == [6, 30, 7]
    circle.answer(7, "no")
    assert circle.community.ids == (6, 30)


def test_what_labels_files_under_the_map_is_an_ordinary_list(project, karate):
    ex.Labels(project.path).set("(map)", [33, 34], "yes", circle="Officers")
    officers = project["Officers"]
    assert (officers.seeds, officers.missing, officers.community.ids) == ([], [], ex.detect(karate, [33, 34]).ids)


def test_the_last_deleted_list_comes_back_first(project):
    for seed, name in enumerate("ABC", 1):
        project.add(name, seeds=[seed])
    for name in "BCA":
        project.delete(name)
    assert [project.undelete().seeds for _ in range(3)] == [[1], [3], [2]]


def test_the_table_of_lists_counts_what_stands(project, club):
    club.seeds = [1, 2, 3]
    club.answer([3, 33, 34], "no")
    club.answer(4, "yes")
    club.answer(5, "skip")
    assert project.to_frame().to_numpy().tolist() == [["Club", 2, 1, 3, 0, False]]


def test_the_table_of_answers_has_notes_skips_and_exclusions(club):
    club.note(2, "Only a note")
    club.note(6, "Taken back")
    club.note(6, "")
    club.excluded = [3]
    club.answer([4, 5], "skip")
    club.answer(5, None)
    assert sorted(club.answers_frame().to_numpy().tolist()) == [
        ["1", "1", "seed", ""],
        ["2", "2", "", "Only a note"],
        ["3", "3", "excluded", ""],
        ["4", "4", "skip", ""],
    ]


def test_an_import_passes_over_empty_rows_and_takes_a_member_with_no_confidence(project, write):
    rows = "Id,Decided by,Confidence,Note / 1,you,1,First / ,,,Nobody / 2,model,0.25,Second / 3,model,,"
    table = project.import_list(write(rows)).to_frame()
    assert table[["id", "Decided by", "Note"]].to_numpy().tolist() == [
        [1, "you", "First"],
        [2, "model", "Second"],
        [3, "model", ""],
    ]
    assert np.array_equal(table.Confidence, [1, 0.25, np.nan], equal_nan=True)


def test_an_import_takes_the_name_given_or_else_a_free_one(project, write):
    path = write("id,answer / 1,Y / 2,0 / 3,skip", "mine.csv")
    imported = [project.import_list(path), project.import_list(path), project.import_list(path, "Other")]
    assert [each.name for each in imported] == ["mine", "mine (2)", "Other"]
    assert imported[0].answers == {1: "yes", 2: "no", 3: "skip"}


def test_an_imported_list_of_the_model_s_members_alone_has_just_those(project, write):
    assert project.import_list(write("id,decided by / 5,model / 6,model / 7,model")).community.ids == (5, 6, 7)


def test_evidence_waits_for_its_column_to_come_back(tmp_path, network):
    path, bare = tmp_path / "my.project", ex.read_graph(network.edge_frame(), directed=True)
    ex.Project(path, network).add("Jazz", seeds=[3], evidence=["bio", "name"])
    assert [ex.Project(path, data)["Jazz"].evidence for data in (bare, network)] == [(), ("bio", "name")]


def test_both_sides_of_a_bipartite_graph_keep_their_own_answers(tmp_path):
    graph = ex.read_graph([(user, item) for user in (1, 2, 3) for item in (1, 2, 3, 4)], bipartite=True)
    project = ex.Project(tmp_path / "my.project", graph)
    bands = project.add("Bands", seeds=[4])
    bands.answer(1, "yes")
    bands.answer(ex.SourceId(1), "no")
    assert (bands.answers, bands.missing) == ({1: "yes", ex.SourceId(1): "no"}, [])
    assert bands.answers_frame().id.tolist() == ["1", "source:1", "4"]
    bands.answer(ex.SourceId(1), "yes")
    bands.save(tmp_path / "bands.csv")
    assert {1, ex.SourceId(1)} < set(bands.community) == set(project.import_list(tmp_path / "bands.csv").community)
    without_user_1 = ex.read_graph([(user, item) for user in (2, 3) for item in (1, 2, 3, 4)], bipartite=True)
    assert ex.Project(project.path, without_user_1)["Bands"].missing == [1]


def test_a_new_list_may_begin_with_a_no(project):
    empty = project.add("Empty")
    empty.answer(1, "no")
    assert empty.answers == {1: "no"}


def test_a_kept_list_leaves_out_a_member_that_the_data_has_lost(project, club, karate):
    club.cut = 4
    club.keep()
    *staying, gone = club.community.ids
    smaller = ex.Project(project.path, karate.subgraph(set(karate) - {gone}))["Club"]
    assert (list(smaller.community), smaller.missing) == (staying, [gone])


def test_the_export_has_every_confidence_the_attributes_and_counts_the_seeds_it_does_not_name(tmp_path, network):
    many = ex.Project(tmp_path / "my.project", network).add("Many", seeds=range(70))
    many.cut = 1200
    table = many.to_frame().set_index("id").sort_index()
    assert table.Confidence.notna().all() and table.topic.tolist() == network.attributes.topic.tolist()
    named, _, others = table.Seeds[0].removesuffix(" more").rpartition(" and ")
    assert named.count(", ") + 1 + int(others) == 70
    assert many.answers_frame().Account.tolist() == [network.name(seed) for seed in range(70)]


def test_undo_passes_over_a_change_of_seeds_to_the_last_answer(club):
    club.answer(5, "no")
    club.seeds = [2]
    assert (club.undo(), club.seeds) == ([5], [2])


def test_a_list_cannot_take_the_name_of_another(project, club):
    project.add("Officers")
    with pytest.raises(ex.InputError, match="already a list"):
        club.rename("Officers")


def test_a_list_made_on_a_bipartite_graph_opens_on_the_same_links_read_as_one_kind(tmp_path):
    links = [("ann", "jazz"), ("bo", "jazz"), ("bo", "folk")]
    ex.Project(tmp_path / "my.project", ex.read_graph(links, bipartite=True)).add("Fans", seeds=["ann", "folk"])
    assert ex.Project(tmp_path / "my.project", ex.read_graph(links))["Fans"].seeds == ["ann", "folk"]


def test_a_plain_list_may_have_a_heading_s_word_further_down_and_only_the_first_account(project, write):
    imported = project.import_list(write("1 / user / 99", "mine.txt"))
    assert (imported.answers, imported.missing) == ({1: "yes"}, ["user", 99])


def test_beyond_a_kept_list_the_ranking_goes_on_as_the_model_s(club, karate):
    club.cut = 4
    club.keep()
    assert club.community.cut(9).ids == ex.detect(karate, [1]).cut(9).ids


def test_moving_the_cut_does_not_search_again(club, monkeypatch):
    first = club.community.ids[:3]
    monkeypatch.setattr("explorer.project.members.detect", None)
    club.cut = 3
    assert club.community.ids == first


def test_a_circle_cut_longer_than_the_friends_has_only_friends(project, karate):
    ex.Labels(project.path).set(1, [2, 3], "yes", circle="Band")
    band = project[project.names[0]]
    band.cut = 30
    assert set(band.community) == set(karate.to_networkx()[1])
