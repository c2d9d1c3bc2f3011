import signal
import subprocess
import sys

import numpy as np
import pytest

import explorer as ex
from tests.helpers import STORED, run_python


@pytest.fixture
def saved(index, tmp_path):
    index.save(tmp_path / "my.index")
    return tmp_path / "my.index"


def test_a_new_process_gets_the_same_answers_without_hashing(index, saved):
    name = index.nodes.names_at([3])[0]
    code = f"""
import explorer as ex, explorer.sketch.signatures as hashing
print(ex.Index.open({str(saved)!r}).community_map([{name!r}]).to_frame().to_csv(), hashing.absorb.signatures)"""
    assert run_python(code) == f"{index.community_map([name]).to_frame().to_csv()} []"


def test_opening_maps_the_arrays(saved):
    base = ex.Index.open(saved).signatures
    while isinstance(base.base, np.ndarray):
        base = base.base
    assert isinstance(base, np.memmap)


def test_text_ids_and_sides_survive(tmp_path):
    index = ex.Index.build(ex.read_graph([("a", "a"), ("a", "é"), ("é", "a"), ("é", "é")], bipartite=True))
    index.save(tmp_path / "i")
    assert ex.Index.open(tmp_path / "i").ids == index.ids == (ex.SourceId("a"), ex.SourceId("é"), "a", "é")


def test_only_its_own_graph_pairs_with_it(index, network, karate, saved):
    assert ex.Index.open(saved, graph=network).expand([3], exact=True).ids == index.expand([3], exact=True).ids
    with pytest.raises(ex.InputError, match="another graph.*build it again"):
        ex.Index.open(saved, graph=karate)
    with pytest.raises(ex.InputError, match="need the graph"):
        ex.Index.open(saved).expand([3], exact=True)


@pytest.mark.parametrize("length", [0, 10, 200, 5000, -1])
def test_a_truncated_file_is_refused(saved, length):
    saved.write_bytes(saved.read_bytes()[:length])
    with pytest.raises(ex.InputError, match="cut short"):
        ex.Index.open(saved)


def test_a_newer_file_is_refused(saved):
    saved.write_bytes(saved.read_bytes().replace(b'"version": 1', b'"version": 9', 1))
    with pytest.raises(ex.InputError, match="version 9.*Upgrade"):
        ex.Index.open(saved)


def test_verify_finds_damage_that_queries_survive(saved):
    saved.write_bytes(saved.read_bytes()[:-2000] + b"\x7f" * 2000)
    assert len(ex.Index.open(saved).expand([1199])) == 100
    with pytest.raises(ex.InputError, match="checksum of links"):
        ex.Index.open(saved, verify=True)


SAVES = {
    "index": "save = ex.Index.build(ex.datasets.karate()).save",
    "workbench": (
        "from explorer_widgets import Workbench; bench = Workbench(ex.datasets.karate()); bench.wait(); "
        "save = bench.save"
    ),
}


@pytest.mark.parametrize("what", SAVES)
def test_a_killed_save_leaves_the_old_copy_and_the_next_tidies_up(tmp_path, what):
    saved = tmp_path / "mine"
    run_python(again := f"import explorer as ex; {SAVES[what]}; save({str(saved)!r})")
    before = saved.read_bytes()
    code = (
        f"import os, explorer as ex; {SAVES[what]}; os.fsync = lambda _: os.kill(os.getpid(), 9); save({str(saved)!r})"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == -signal.SIGKILL
    assert saved.read_bytes() == before
    run_python(again)
    assert [path for path in saved.parent.iterdir() if path.suffix != ".lock"] == [saved]


@pytest.mark.parametrize("what", SAVES)
def test_a_full_disk_leaves_the_old_copy(tmp_path, what):
    """A limit on file size makes the kernel refuse writes part way, as a full disk does."""
    saved = tmp_path / "mine"
    code = f"""
import resource, explorer as ex
{SAVES[what]}
save({str(saved)!r}); before = open({str(saved)!r}, "rb").read()
resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))
try: save({str(saved)!r})
except ex.InputError as error: print(error, open({str(saved)!r}, "rb").read() == before)"""
    printed = run_python(code).strip()
    assert "earlier copy is untouched" in printed and printed.endswith("True")
    assert [path for path in saved.parent.iterdir() if path.suffix != ".lock"] == [saved]


def test_format_version_1_opens_and_hashing_is_unchanged():
    stored = ex.Index.open(STORED / "v1.index", verify=True)
    fresh = ex.Index.build(ex.read_graph(STORED / "follows.csv", nodes=STORED / "nodes.csv"), hashes=32)
    assert (stored.signatures == fresh.signatures).all()
    assert stored.expand("Jazz Club").to_frame().equals(fresh.expand("Jazz Club").to_frame())
    assert stored.expand("Jazz Club").names == ("Café Blue", "bo", "cy")
