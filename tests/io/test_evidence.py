from explorer.io.evidence import CLEAR_LEAD, Sign, Weighed, contenders, weigh

SIGNS = [
    Sign(points, letter, lambda word, letter=letter: letter in word)
    for letter, points in {"a": 1, "b": 5, "c": 2, "y": -1, "z": -4, "o": 0}.items()
]


def test_readings_that_something_speaks_for_come_best_first_and_equals_keep_their_order():
    ranked = weigh(["cy", "zo", "a", "abcyz", "b"], SIGNS)
    assert [(each.reading, each.points) for each in ranked] == [("b", 5), ("abcyz", 3), ("cy", 1), ("a", 1)]
    assert [each.reasons for each in ranked] == ["b", "b and c", "c", "a"] and ranked[1].objection == "z"


def test_a_clear_lead_leaves_one_contender():
    ranked = [Weighed(behind, [Sign(20 - behind, "", bool)]) for behind in (0, CLEAR_LEAD - 1, CLEAR_LEAD)]
    assert contenders(ranked) == ranked[:2]
