import numpy as np
import pandas as pd
import pytest

import explorer as ex
from explorer.figures.colouring import colourable

ROWS = np.arange(200)
WORTH_IT = {
    "party": np.array(["Green", "Labour", "National"])[ROWS % 3],
    "party_id": ROWS % 3,
    "country_name": np.array(["Chad", "Peru"])[ROWS % 2],
    "age": 18 + ROWS % 60,
    "followers": ROWS**3,
    "paid": ROWS * 1.5,
    "has_url": ROWS % 2 == 0,
    "verified": np.where(ROWS < 5, "yes", None),
}
USELESS = {
    "twitter_id": 1000 + 37 * ROWS,
    "artistID": 5 * ROWS,
    "snowflake": 10**17 + ROWS**5,
    "row": ROWS,
    "screenName": [f"user{row % 9}" for row in ROWS],
    "code": [f"x{row}" for row in ROWS],
    "picture": [f"https://example.org/{row % 4}.png" for row in ROWS],
    "contact": [f"desk{row % 4}@example.org" for row in ROWS],
    "bio": np.array(["Plays chess", "Sings"])[ROWS % 2],
    "vector": [f"[0.{row % 3}, 1.5]" for row in ROWS],
    "planet": ["Earth"] * 200,
    "empty": [None] * 200,
}


def test_categories_and_measures_are_offered_and_nothing_else():
    table = pd.DataFrame({"id": ROWS, "name": [f"N{row}" for row in ROWS], **USELESS, **WORTH_IT})
    graph = ex.read_graph([(row, row + 1) for row in range(199)], nodes=table)
    assert colourable(graph.nodes) == list(WORTH_IT)
    assert colourable(ex.read_graph([(1, 2)]).nodes) == []


@pytest.mark.parametrize(
    ("name", "wanted"), [("musae-facebook-pages", ["page_type"]), ("twitter-us-politicians", ["party"])]
)
def test_on_real_tables(real, name, wanted):
    assert colourable(real(name).nodes) == wanted
