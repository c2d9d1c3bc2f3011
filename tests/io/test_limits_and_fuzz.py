import gzip
import io
import os
import random
import tracemalloc
import zipfile
from contextlib import suppress

import networkx as nx
import pytest

import explorer as ex
from explorer.io import limits
from explorer.io.formats.choice import FORMATS
from tests.io.formats.test_formats import SOURCE, WRITERS
from tests.io.formats.test_graph_files import SAMPLES
from tests.io.test_what_a_table_is import MATRICES

NOISE = gzip.compress("".join(f"{node} {node * 7919 % 30_011 + 10**6}\n" for node in range(30_000)).encode())


def zipped(content, name):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, content)
    return file.getvalue()


def test_an_endless_line(write):
    with pytest.raises(ex.InputError, match="line 2: longer than the limit"):
        ex.read_graph(write(b"a,b\n" + b"x" * (limits.LONGEST_LINE + 10)))


@pytest.mark.parametrize(
    "pack", [gzip.compress, lambda content: zipped(content, "a.txt"), lambda content: NOISE + gzip.compress(content)]
)
def test_a_decompression_bomb_is_refused_before_it_takes_memory(write, pack):
    path = write(pack(b"1 2\n" * 20_000_000))
    tracemalloc.start()
    with pytest.raises(ex.InputError, match="unpacks to over"):
        ex.read_graph(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 30e6


def test_a_file_that_swells_fast_but_within_the_limit_is_read(write):
    assert ex.read_graph(write(NOISE + gzip.compress(b"1 2\n" * 500_000))).n_edges == 30_001


def test_archives_in_archives(write):
    content = b"1 2\n"
    for _ in range(limits.DEEPEST_PACKING + 1):
        content = zipped(content, "inner")
    with pytest.raises(ex.InputError, match="layers deep"):
        ex.read_graph(write(content))


@pytest.mark.parametrize(
    "text",
    ["<graphml>" + "<a>" * 100_000, "graph [" + " a [" * 100_000, '{"a": ' + "[" * 100_000],
    ids=["xml", "gml", "json"],
)
def test_deep_nesting(write, text):
    with pytest.raises(ex.InputError, match="line 1: nested past the limit"):
        ex.read_graph(write(text))


@pytest.mark.parametrize(
    "text",
    [
        "*Vertices 19999999 / *Edges / 1 2",
        "dl n=99999999 format=edgelist1 / data: / 1 2",
        "%%MatrixMarket matrix coordinate pattern general / 9999999999 9999999999 0",
    ],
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
    b"id,friend1,friend2,when\n1,2,3,2020-01-01\n2,3,,01/02/2020\n3,1,2,\n",
    b"user,mentions,weight\na,\"['b', 'c']\",1\nb,[],2\nc,['a'],0\n",
    b"a b {'weight': 2}\nb c {}\n",
    *(text.replace(" / ", "\n").encode() for text in (*SAMPLES.values(), *MATRICES.values())),
]


def mutated(content, chance):
    content = bytearray(content)
    for _ in range(chance.randint(1, 4)):
        at = chance.randrange(len(content) + 1)
        content[at : at + chance.choice([0, 0, 1, 5, 40, len(content)])] = chance.choice(
            [*SPLINTERS, b"", chance.randbytes(2)]
        )
    return bytes(content)


@pytest.mark.parametrize("seed", range(int(os.environ.get("EXPLORER_FUZZ", "2"))))
def test_only_input_error_comes_out_of_the_parsers(tmp_path, write, seed):
    chance, samples = random.Random(seed), list(TEXT_SAMPLES)
    for name, writer in WRITERS.items():
        if name != "a.mat":  # scipy's parser, not ours
            writer(nx.Graph(SOURCE.subgraph(range(7))), tmp_path / name)
            samples.append((tmp_path / name).read_bytes())
    edges, read = write("1,2 / 2,3"), 0
    for _ in range(400):
        path = write(mutated(chance.choice(samples), chance), chance.choice(["fuzz", "fuzz", "fuzz.json"]))
        forced = {
            "format": chance.choice([name for name in FORMATS if name != "mat"]),
            "bipartite": chance.random() < 0.3,
        }
        for arguments in (
            {"source": path},
            {"source": path, **forced},
            {"source": path, "repeats": "sum", "where": chance.choice([{"weight": (1, None)}, {"when": 2020}])},
            {"source": [path, edges]},
            {"source": edges, chance.choice(["nodes", "communities"]): path},
        ):
            with suppress(ex.InputError):
                read += ex.read_graph(**arguments).n_nodes > 0
    assert read > 100  # many mutants are still graphs, so the parsers were really entered


WIDE = {
    "a header over short rows": lambda n: ",".join(f"c{at}" for at in range(n)) + "\n" + "a,b\nb,c\n" * n,
    "a key for each record": lambda n: "".join(f'{{"source": 1, "target": 2, "k{at}": 1}}\n' for at in range(n)),
    "a key for each node": lambda n: (
        '{"links": [], "nodes": [' + ",".join(f'{{"id": {at}, "k{at}": 1}}' for at in range(n)) + "]}"
    ),
    "defaults": lambda n: (
        "nodedef>" + ",".join(f"c{at} INT default 1" for at in range(n)) + "\n" + "\n".join(map(str, range(n)))
    ),
    "lists in both cells": lambda n: "source,target\n" + ",".join(["|".join(map(str, range(n)))] * 2),
    "matrices": lambda n: f"dl n={n} nm={n}\ndata:\n" + "0 " * n,
    "partitions": lambda n: f"*Vertices {n}\n" + "".join(f"*Partition p{at}\n*Vertices {n}\n1\n" for at in range(n)),
}


@pytest.mark.parametrize("name", WIDE)
def test_memory_grows_with_the_file_and_not_with_its_square(write, name):
    peaks = []
    for size in (10, 3000, 9000):  # the first loads whatever is imported late
        path = write(WIDE[name](size))
        tracemalloc.start()
        with suppress(ex.InputError):
            ex.read_graph(path)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < 4.5 * peaks[1]
