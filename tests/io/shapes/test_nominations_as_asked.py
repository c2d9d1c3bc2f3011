import pytest

import explorer as ex
from tests.helpers import edges_of


@pytest.mark.parametrize(
    ("text", "source_column"),
    [("who,best / ann,bo / ann,cy / bo,di", None), ("best,who / bo,ann / cy,ann / di,bo", "who")],
)
def test_a_person_may_have_two_rows_or_stand_last(write, text, source_column):
    graph = ex.read_graph(write(text), format="nominations", header=True, source_column=source_column, directed=True)
    assert edges_of(graph) == {("ann", "bo"), ("ann", "cy"), ("bo", "di")}
