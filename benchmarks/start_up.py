"""From a new process to the example's first map, beside importing the libraries that it cannot do without."""

import tempfile

from benchmarks.common import heading, in_new_process, ratio
from explorer.cli.lab import notebook_code

LIBRARIES = "import numba, pandas, pyarrow, scipy.sparse, ipywidgets"


def seconds_for(code: str) -> float:
    with tempfile.TemporaryDirectory() as folder:
        timed = f"import os, time\nos.chdir({folder!r})\nstart = time.perf_counter()\n{code}\n"
        return in_new_process(timed + "print(time.perf_counter() - start)", PYTHONDONTWRITEBYTECODE="")[0]


if __name__ == "__main__":
    heading("Start-up, with the kernels already compiled: the best of ten")
    example = notebook_code(None, {}, "example.project") + ".result"
    ours, theirs = map(min, zip(*((seconds_for(example), seconds_for(LIBRARIES)) for _ in range(10)), strict=True))
    ratio("The example's first map, over the imports", ours / theirs, f"{ours:.2f} s against {theirs:.2f} s", at_most=2)
