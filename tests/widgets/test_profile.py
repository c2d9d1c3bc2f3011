import pandas as pd
import pytest
from explorer_widgets.parts.profile import profile_of

import explorer as ex


def profile(**attributes):
    nodes = pd.DataFrame([{"id": "a", "name": "Ann", **attributes}, {"id": "b", "name": "Bo"}])
    graph = ex.read_graph([("a", "b")], nodes=nodes)
    return profile_of(graph.nodes, graph.nodes.row("a"))


@pytest.mark.parametrize(
    ("attributes", "address"),
    [
        ({"screen_name": "@ann_1"}, "https://x.com/ann_1"),
        ({"acct": "ann@social.example"}, "https://social.example/@ann"),
        ({"url": "https://ann.example/", "profile": "https://site.example/ann"}, "https://site.example/ann"),
        ({"url": "javascript:alert(1)"}, None),
        ({"url": "https://trusted.example@other.example/"}, None),
        ({"screen_name": "../../elsewhere"}, None),
        ({"avatar": "https://site.example/ann.png"}, None),
    ],
)
def test_a_profile_link_is_made_only_from_a_handle_or_a_web_address(attributes, address):
    assert (profile(**attributes)["link"] or {}).get("address") == address


def test_the_bio_stands_apart_and_ids_come_last():
    shown = profile(bioguide_id="A1", party="Green", bio="Plays the trumpet in a small band on the coast")
    assert (shown["name"], shown["bio"]) == ("Ann", "Plays the trumpet in a small band on the coast")
    assert shown["attributes"] == [("party", "Green"), ("bioguide_id", "A1"), ("id", "a")]
