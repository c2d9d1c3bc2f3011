import pytest
from matplotlib.text import Text

import explorer as ex
from explorer.project import maps

pytestmark = pytest.mark.usefixtures("in_empty_folder")


@pytest.fixture
def project():
    project = ex.Project("club.project", ex.datasets.karate())
    project.add("Pupils", seeds=[1]).cut = 25
    project.add("Officers", seeds=[34]).cut = 25
    return project


def test_each_map_has_exactly_its_lists_members(project):
    project["Pupils"].keep()
    project["Pupils"].answer(2, "no")
    both = project.side_by_side(["Pupils", "Officers"])
    assert all(set(both[name]) == set(project[name].community) for name in project)


def test_of_long_lists_nobody_seems_to_have_left_who_has_not(project, monkeypatch):
    monkeypatch.setattr(maps, "MOST_DRAWN", 12)
    both = project.side_by_side(["Pupils", "Officers"])
    table = both.to_frame()
    for name in project:
        assert table[name].tolist() == [account in project[name].community for account in table.id]
        assert both.remarks[name] == f"Only {table[name].sum()} of its 25 accounts are drawn and counted."


def test_a_list_may_have_the_name_of_a_column(project):
    project["Pupils"].rename("name")
    assert project.side_by_side(["name", "Officers"]).to_frame().shape[1] == 4


@pytest.mark.parametrize("names", [["Pupils"], "Pupils", ["Pupils", "Pupils"]])
def test_one_list_is_not_enough(project, names):
    with pytest.raises(ex.InputError, match="2 to 6 different lists, not 1"):
        project.side_by_side(names)


def test_a_lists_own_map_has_its_members_and_does_not_pass_yeses_off_as_seeds(project):
    pupils = project["Pupils"]
    pupils.answer([2, 3], "yes")
    pupils.answer(34, "no")
    assert set(pupils.community_map()) == set(pupils.community)
    texts = " ".join(text.get_text() for text in pupils.community_map(10).figure(width=20).findobj(Text))
    for said in ("Pupils", "Seed or yes", "from 3 seeds or yeses and 1 no", "Only 10 of the list's 25 accounts"):
        assert said in texts
