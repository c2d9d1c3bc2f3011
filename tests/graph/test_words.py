import json

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

import explorer as ex
from explorer.graph.words import split_words


def words_of(*texts):
    words = split_words(pa.array(texts, pa.large_string()))
    return [[words.vocabulary[at] for at in words.numbers[words.owners == owner]] for owner in range(len(texts))]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("#Jazz, bebop & R2-D2!", ["jazz", "bebop", "r2", "d2"]),
        ("Депутат Думы", ["депутат", "думы"]),
        ("東京大学のAI", ["東京", "京大", "大学", "学の", "ai"]),
        ("भारत की किताब", ["भारत", "की", "किताब"]),
        ("mum🌹🇳🇿❤️", ["mum", "🌹", "🇳🇿", "❤"]),
        ("see https://www.nasa.gov", ["see", "nasa", "gov"]),
        ("", []),
        (None, []),
    ],
)
def test_words_in_many_scripts(text, words):
    assert words_of(text, "other") == [words, ["other"]]


def test_spellings_that_differ_by_case_or_accent_are_one_word():
    assert words_of("Café", "CAFE cafés", "ＣＡＦＥ") == [["café"], ["café", "cafés"], ["café"]]


@given(st.lists(st.lists(st.text("abc", min_size=1, max_size=3), max_size=4), min_size=1, max_size=8))
def test_plain_words_are_those_between_the_spaces(texts):
    assert words_of(*map(" ".join, texts)) == texts


@pytest.fixture
def people():
    table = pd.DataFrame(
        {
            "id": [1, 2, 3, 4],
            "name": ["Ann", "Bo", "Cy", "Nurse Dee"],
            "bio": ["Night nurse, cyclist", "Retired NURSE in Zürich", "東京大学の学生", None],
            "city": ["Zurich", "Bern", "Tokyo", "Bern"],
        }
    )
    return ex.read_graph([(1, 2), (3, 2), (4, 3)], nodes=table, directed=True)


@pytest.mark.parametrize(
    ("query", "ids"),
    [("nurse", (4, 2, 1)), ("zurich nurse", (2, 1)), ("cycl", (1,)), ("東京大学", (3,)), ("ret", ()), ("!", ())],
)
def test_search_finds_names_first_and_then_the_words_of_any_attribute(people, query, ids):
    assert people.search(query).ids == ids


def test_words_find_accounts_but_never_name_a_seed(people):
    assert ex.Index.build(people).search("bern").ids == (2, 4)
    with pytest.raises(ex.UnknownNode):
        ex.detect(people, ["cyclist"])


@pytest.mark.parametrize(
    ("heading", "cells"),
    [("text", ["a b", "c d"]), ("says", ["word " * 20, "other " * 20]), ("x", [[0.5, 1.0], [0.25, 2.0]])],
)
def test_prose_and_vectors_are_not_taken_for_names(heading, cells):
    graph = ex.read_graph([(1, 2)], nodes=pd.DataFrame({"id": [1, 2], heading: cells}))
    assert (graph.name(1), list(graph.attributes)) == ("1", [heading])


@pytest.mark.parametrize("kind", [list, tuple, np.array])
def test_a_vector_keeps_the_order_of_its_numbers(kind):
    graph = ex.read_graph([(1, 2)], nodes=pd.DataFrame({"id": [1, 2], "x": [kind([0.5, -1.5]), kind([3.5, 2.0])]}))
    assert [list(map(float, json.loads(cell))) for cell in graph.attributes.x] == [[0.5, -1.5], [3.5, 2.0]]
