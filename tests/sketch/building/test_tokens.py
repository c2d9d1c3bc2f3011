"""Stored indexes depend on these numbers, so the rule is written out again here in plain Python."""

import pyarrow as pa
from hypothesis import example, given
from hypothesis import strategies as st

from explorer.sketch.building.tokens import tokens

MASK = 2**64 - 1


def mix(value):
    value = (value ^ value >> 30) * 0xBF58476D1CE4E5B9 & MASK
    value = (value ^ value >> 27) * 0x94D049BB133111EB & MASK
    return value ^ value >> 31


def token(text):
    if text.isascii() and text.removeprefix("-").isdigit() and str(int(text)) == text and -(2**63) <= int(text) < 2**63:
        return int(text)
    data = text.encode()
    state = mix(len(data) + 0x9E3779B97F4A7C15)
    for at in range(0, len(data), 8):
        state = mix(state ^ int.from_bytes(data[at : at + 8], "big"))
    return state - 2**64 * (state >= 2**63)


@given(
    st.lists(st.text(max_size=30) | st.text("-019", max_size=21) | st.integers(-(2**65), 2**65).map(str), min_size=1)
)
@example([str(number) for number in (2**63 - 1, 2**63, -(2**63), -(2**63) - 1, 10**19 - 1, 0)] + ["-0", "00", "-", ""])
def test_a_plain_integer_is_itself_and_any_other_text_is_hashed(texts):
    assert tokens(pa.array(["before", *texts], pa.large_string())[1:]).tolist() == list(map(token, texts))
