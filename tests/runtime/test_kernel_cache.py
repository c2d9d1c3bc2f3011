"""A cached kernel must never outlive the code that it was compiled from."""

import os

import pytest

from tests.helpers import run_python

INNER = """
from typing import NamedTuple
from numba import extending, types
from explorer.runtime.jit import kernel

STEP = 1000

class Pair(NamedTuple):
    first: int
    second: int

@extending.intrinsic
def built_in(typing):
    return types.int64(), lambda context, builder, signature, arguments: context.get_constant(types.int64, 10000)

@kernel
def deepest():
    return 100

@kernel
def called():
    return deepest() + 10
"""
OUTER = """
from explorer.runtime.jit import kernel
from package import inner
from package.inner import STEP, Pair, built_in

@kernel
def outer(pair: Pair):
    return built_in() + STEP + inner.called() + pair.first
"""
IMPORT = "from package.outer import Pair, outer\n"
CALL = "print(outer(Pair(first=1, second=2)), 'cached' if outer.stats.cache_hits else 'compiled')"


@pytest.fixture
def package(tmp_path):
    folder = tmp_path / "package"
    folder.mkdir()
    (folder / "inner.py").write_text(INNER)
    (folder / "outer.py").write_text(OUTER)
    return folder


def run(package, code=IMPORT + CALL, **environment):
    return run_python(code, PYTHONPATH=str(package.parent), PYTHONDONTWRITEBYTECODE="1", **environment)


def test_every_change_in_another_file_is_noticed_and_nothing_else_recompiles(package):
    assert (run(package), run(package, PYTHONHASHSEED="7")) == ("11111 compiled", "11111 cached")
    inner, files = package / "inner.py", len(list(package.rglob("*.nbc")))
    for old, new, expected in (
        ("return 100", "return 200", "11211 compiled"),
        ("STEP = 1000", "STEP = 3000", "13211 compiled"),
        ("10000", "40000", "43211 compiled"),
        ("first: int\n    second: int", "second: int\n    first: int", "43211 compiled"),
        ("@kernel\ndef deepest", "# A remark.\n@kernel\ndef deepest", "43211 cached"),
    ):
        before = inner.stat()
        inner.write_text(inner.read_text().replace(old, new))
        os.utime(inner, ns=(before.st_atime_ns, before.st_mtime_ns))  # as an installer may leave it
        assert run(package) == expected
    assert len(list(package.rglob("*.nbc"))) == files


def test_a_notebook_that_runs_during_an_upgrade_leaves_no_old_code_behind(package):
    upgrade = f"open({str(package / 'inner.py')!r}, 'w').write({INNER.replace('return 100', 'return 500')!r})\n"
    assert run(package, IMPORT + upgrade + CALL) == "11111 compiled"
    assert run(package) == "11511 compiled"


def test_the_products_kernels_are_cached_between_processes():
    code = (
        "import explorer as ex\nfrom explorer.sketch.similarity import _count_matches\n"
        "ex.Index.build(ex.datasets.karate()).expand([1])\nprint(len(_count_matches.stats.cache_misses))"
    )
    run_python(code, PYTHONHASHSEED="1")
    assert run_python(code, PYTHONHASHSEED="2") == "0"


def test_a_read_only_install_caches_in_the_users_folder_or_not_at_all(package, tmp_path):
    """A file stands where each folder would be made, which stops even root."""
    (package / "__pycache__").touch()
    home = {"XDG_CACHE_HOME": str(tmp_path / "home")}
    assert (run(package, **home), run(package, **home)) == ("11111 compiled", "11111 cached")
    assert run(package, XDG_CACHE_HOME=str(package / "__pycache__")) == "11111 compiled"


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_a_damaged_cache_is_mended(package, suffix):
    run(package)
    for path in package.rglob(f"*.{suffix}"):
        path.write_bytes(path.read_bytes()[:20])
    assert (run(package), run(package)) == ("11111 compiled", "11111 cached")


@pytest.mark.parametrize(
    "change",
    [
        "del caching.IndexDataCacheFile",
        "caching.IndexDataCacheFile.__init__ = lambda self, one, two, three, four: None",
        "caching.Cache.__init__ = lambda self, function, more: None",
        "caching.Cache._load_overload = lambda self: None",
        "caching.Cache._save_overload = lambda self: None",
    ],
)
def test_a_change_in_numbas_private_classes_costs_one_warning_and_no_result(package, change):
    code = (
        f"import warnings\nfrom numba.core import caching\n{change}\n"
        "with warnings.catch_warnings(record=True) as caught:\n"
        f"    warnings.simplefilter('always'); {IMPORT.strip()}; {CALL}\n"
        "    from explorer_widgets import warm_up; print(warm_up.start())\n"
        "print([str(each.message)[:39] for each in caught])"
    )
    lines = run(package, code, EXPLORER_WARM_UP="1").splitlines()
    assert lines == ["11111 compiled", "[]", "['Compiled kernels cannot be kept on disk']"]


def test_cache_files_have_short_names_whatever_their_kernels(package):
    """Windows allows a path 260 characters, and numba adds 21 to a name while it writes."""
    name = "long" * 50
    (package / f"{name}.py").write_text(f"from explorer.runtime.jit import kernel\n@kernel\ndef {name}(): return 1")
    assert run(package, f"from package.{name} import *\nprint({name}())") == "1"
    assert 0 < max(len(path.name) for path in package.rglob("*.nb?")) <= 50
