import gzip
import io
import random
import zipfile
from contextlib import suppress

import networkx as nx
import pytest

import explorer as ex
from explorer.io import limits
from explorer.io.formats.choice import READERS
from tests.io.formats.test_formats import SOURCE, WRITERS


def zipped(content, name):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, content)
    return file.getvalue()


def test_an_endless_line(write):
    with pytest.raises(ex.InputError, match="line 2: longer than the limit"):
        ex.read_graph(write(b"a,b\n" + b"x" * (limits.LONGEST_LINE + 10)))


@pytest.mark.parametrize("pack", [gzip.compress, lambda content: zipped(content, "a.txt")])
def test_a_decompression_bomb(write, pack):
    with pytest.raises(ex.InputError, match="unpacks to over"):
        ex.read_graph(write(pack(b"1 2\n" * 20_000_000)))


def test_archives_in_archives(write):
    content = b"1 2\n"
    for _ in range(limits.DEEPEST_PACKING + 1):
        content = zipped(content, "inner")
    with pytest.raises(ex.InputError, match="layers deep"):
        ex.read_graph(write(content))


@pytest.mark.parametrize("text", ["<graphml>" + "<a>" * 100_000, "graph [" + " a [" * 100_000])
def test_deep_nesting(write, text):
    with pytest.raises(ex.InputError, match="line 1: nested past the limit"):
        ex.read_graph(write(text))


@pytest.mark.parametrize(
    "text", ["*Vertices 99999999999", "%%MatrixMarket matrix coordinate pattern general / 9999999999 9999999999 0"]
)
def test_a_header_that_declares_too_many_nodes(write, text):
    with pytest.raises(ex.InputError, match="past the limit"):
        ex.read_graph(write(text))


@pytest.mark.parametrize("root", ["graphml", "gexf"])
def test_entities_are_neither_expanded_nor_fetched(write, root):
    secret = write("private words", "secret.txt")
    for entity in ('"lol"', f'SYSTEM "{secret.as_uri()}"'):
        text = (
            f'<?xml version="1.0"?><!DOCTYPE a [<!ENTITY e {entity}>]><{root}><graph><node '
            f'id="a">&e;</node></graph></{root}>'
        )
        with pytest.raises(ex.InputError, match="entity 'e' is not expanded"):
            ex.read_graph(write(text))


def test_files_that_were_cut_short(write):
    with pytest.raises(ex.InputError, match="cut short"):
        ex.read_graph(write(gzip.compress("".join(f"{i} {i + 1}\n" for i in range(999)).encode())[:-20]))
    with pytest.raises(ex.InputError, match="promises 3 entries and 1 follow"):
        ex.read_graph(write("%%MatrixMarket matrix coordinate pattern general / 3 3 3 / 1 2"))


SPLINTERS = [
    b'"',
    b",",
    b"\t",
    b"\n",
    b"\r",
    b"\0",
    b"\xff",
    b"#",
    b"%",
    b":",
    b"[",
    b"]",
    b"<",
    b"-",
    b"9" * 25,
    b"nan",
    b" ",
    b"\xc2\xb2",
]
TEXT_SAMPLES = [
    b"Source,Target,Type,Weight\n1,2,Directed,3\n2,x,Undirected,1\n",
    b"% sym\n1 2 3\n2 3 1\n",
    b"1:2,3\n2:private\n3:\n",
    b"%%MatrixMarket matrix coordinate real general\n3 3 2\n1 2 1\n2 3 1\n",
    b'*Vertices 3\n1 "a"\n2 "b"\n*Arcs\n1 2 1\n*Edges\n2 3\n',
    b"id,name,group\n1,Ann,x\n2,Bo,x\n",
    b"x: 1,2\ny: 2,3\n",
    b'{"communities": [[1, 2], [3]]}',
]


def mutated(content, chance):
    content = bytearray(content)
    for _ in range(chance.randint(1, 4)):
        at = chance.randrange(len(content) + 1)
        content[at : at + chance.choice([0, 0, 1, 5, 40, len(content)])] = chance.choice(
            [*SPLINTERS, b"", chance.randbytes(2)]
        )
    return bytes(content)


@pytest.mark.parametrize("seed", range(3))
def test_only_input_error_comes_out_of_the_parsers(tmp_path, write, seed):
    chance, samples = random.Random(seed), list(TEXT_SAMPLES) * 3
    for name, writer in WRITERS.items():
        if name != "a.mat":  # scipy's parser, not ours
            writer(nx.Graph(SOURCE.subgraph(range(7))), tmp_path / name)
            samples.append((tmp_path / name).read_bytes())
    edges, read = write("1,2 / 2,3"), 0
    for _ in range(400):
        path = write(mutated(chance.choice(samples), chance), chance.choice(["fuzz", "fuzz", "fuzz.json"]))
        forced = {
            "format": chance.choice([name for name in READERS if name != "mat"]),
            "bipartite": chance.random() < 0.3,
        }
        for arguments in (
            {"source": path},
            {"source": path, **forced},
            {"source": edges, chance.choice(["nodes", "communities"]): path},
        ):
            with suppress(ex.InputError):
                read += ex.read_graph(**arguments).n_nodes > 0
    assert read > 100  # many mutants are still graphs, so the parsers were really entered
