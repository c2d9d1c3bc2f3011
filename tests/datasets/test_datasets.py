import gzip
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import networkx as nx
import numpy as np
import pytest

import explorer as ex
from explorer.datasets.downloads import DOWNLOADS
from tests.helpers import edges_of


def test_the_default_is_generated_and_says_so():
    graph = ex.datasets.load()
    followers = graph.followers.degrees()
    assert "generated" in repr(graph)
    assert len(set(graph.to_frame().name)) == graph.n_nodes == 6000
    assert followers.max() > 20 * np.median(followers)
    assert (len(graph.communities), graph.attributes.topic.nunique()) == (40, 8)


def test_karate_is_the_published_one(karate, data):
    assert edges_of(karate) == {tuple(sorted((str(u + 1), str(v + 1)))) for u, v in nx.karate_club_graph().edges}
    assert set(karate.communities.values()) == set(ex.read_graph(data / "karate/karate.gml").communities.values())


def test_the_downloads_are_the_listed_ones(data):
    listed = [line.split("\t") for line in (data / "downloads.tsv").read_text().splitlines()[1:]]
    assert {path: (address.split("/", 3)[3], checksum) for path, address, checksum in listed} == DOWNLOADS


@pytest.fixture
def mirror(data, tmp_path, monkeypatch):
    """Serves marvel on loopback at its public path."""
    path = "marvel/marvel-bimodal-edges.csv.gz"
    served = tmp_path / "site" / DOWNLOADS[path][0]
    served.parent.mkdir(parents=True)
    served.write_bytes(gzip.decompress((data / path).read_bytes()))
    with ThreadingHTTPServer(
        ("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path / "site")
    ) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        monkeypatch.delenv("EXPLORER_DATA")
        monkeypatch.setenv("EXPLORER_MIRROR", f"http://127.0.0.1:{server.server_port}")
        monkeypatch.setenv("EXPLORER_CACHE", str(tmp_path / "cache"))
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        yield served
        server.shutdown()


def test_a_download_is_checked_credited_and_kept(mirror, capsys):
    assert ex.datasets.load("marvel").n_edges == 96_104
    assert "Alberich" in capsys.readouterr().err
    mirror.unlink()
    assert "Alberich" in ex.datasets.load("marvel").report.credit


def test_a_changed_or_missing_download_is_refused(mirror):
    mirror.write_text("a,b\n")
    with pytest.raises(ex.InputError, match="checksum"):
        ex.datasets.load("marvel")
    with pytest.raises(ex.InputError, match="Could not download.*EXPLORER_DATA"):
        ex.datasets.load("football")


def test_the_generated_network_has_bios_and_the_edges_that_it_always_had():
    graph = ex.datasets.generated()
    assert graph.fingerprint == "70b99f27436c0ed1a15ab7ce74b1d72d"
    table = graph.attributes
    is_jazz, says_bebop = table.subtopic == "Jazz", table.bio.str.contains("bebop", na=False)
    assert 0.8 < table.bio.notna().mean() < 0.9
    assert 0.2 < says_bebop[is_jazz].mean() < 0.5 and 0 < says_bebop[~is_jazz].mean() < 0.02
