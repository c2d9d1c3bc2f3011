import re

import numpy as np
from hypothesis import example, given
from hypothesis import strategies as st

from explorer.io.formats.integer_lines import scan_integer_lines

CELLS = st.integers(0, 10**20).map(str) | st.text("019-x ", max_size=3)


@given(st.lists(st.lists(CELLS, min_size=1, max_size=3), min_size=1, max_size=8))
@example([[str(2**63 - 1), "0"], [str(2**63), "1"], [str(2**64 + 5), "1"], ["07", "1"]])
def test_only_lines_that_would_be_written_back_the_same_are_taken(lines):
    def is_plain(cells):
        return len(cells) == 2 and all(re.fullmatch("0|[1-9][0-9]*", cell) and int(cell) < 2**63 for cell in cells)

    text = np.frombuffer("".join(",".join(cells) + "\n" for cells in lines).encode(), np.uint8)
    values, others = np.zeros((2, len(lines)), np.int64), np.zeros((len(lines), 3), np.int64)
    regular, irregular = scan_integer_lines(text, ord(","), 2, np.arange(2), values, others)
    assert values[:, :regular].T.tolist() == [list(map(int, cells)) for cells in lines if is_plain(cells)]
    assert others[:irregular, 0].tolist() == [at for at, cells in enumerate(lines) if not is_plain(cells)]
