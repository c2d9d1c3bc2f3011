"""One graph, node table and label file in many encodings, separators, line ends and letter cases."""

import itertools

import pytest

import explorer as ex
from explorer.graph.report import Report
from explorer.io.containers.parts import Part
from explorer.io.containers.text import read_blocks
from tests.helpers import edges_of

EDGES = [
    ("Follower", "Followee", "Weight"),
    ("Zoë", "José", "1.5"),
    ("José", "bo", "2"),
    ("bo", "Zoë", "3"),
    ("al", "bo", "1"),
]
NODES = [("Id", "Name"), ("Zoë", "Zoë Müller"), ("José", "José Núñez"), ("bo", "Bo Li"), ("al", "Al Roy")]
LABELS = [("Node", "Community"), ("Zoë", "café"), ("José", "café"), ("bo", "gym"), ("al", "gym")]
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
STYLES = list(
    itertools.product([",", ";", "\t", "|", " "], ["\n", "\r\n", "\r"], [str.lower, str.upper], ["", "My export 2026"])
)


def saved(rows, encoding, separator, line_end, case, title):
    rows = [[case(cell) for cell in rows[0]], *rows[1:]]
    decimal = "," if separator == ";" else "."
    lines = [
        separator.join(f'"{cell}"' if separator in cell else cell.replace(".", decimal) for cell in row) for row in rows
    ]
    return line_end.join([title, "", *lines] if title else lines).encode(encoding)


@pytest.mark.parametrize(("encoding", "style"), list(zip(itertools.cycle(ENCODINGS), STYLES)))
def test_every_way_gives_the_same_graph(write, encoding, style):
    edges, nodes, labels = (
        write(saved(rows, encoding, *style), name) for rows, name in ((EDGES, "E.CSV"), (NODES, "n"), (LABELS, "l"))
    )
    graph = ex.read_graph(edges, nodes=nodes, communities=labels)
    assert edges_of(graph) == {row[:2] for row in EDGES[1:]}
    assert sorted(graph.edge_frame().weight) == [1, 1.5, 2, 3]
    assert {node: graph.name(node) for node in graph.ids} == dict(NODES[1:])
    assert graph.communities == {"café": ("José", "Zoë"), "gym": ("al", "bo")}


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1250", "Jiří Němec Černá Šimůnek"),
        ("cp1250", "Paweł Małgorzata Woźniak Dąbrowska"),
        ("cp1254", "Işık Gökçe Doğan Çağrı"),
        ("cp1257", "Žilinskas Jurgaitė Kęstas Stankevičius"),
        ("cp1257", "Kārlis Siliņš Ķēniņš Zariņa"),
        ("cp1252", "Søren Núñez Hélène Weiß"),
        ("cp1251", "Михаил Елена Татьяна Юрий"),
        ("cp1253", "Ανδρέας Κατερίνα Γιάννης Άννα"),
    ],
)
def test_a_code_page_is_guessed_with_a_warning(write, tmp_path, encoding, names):
    names = names.split()
    path = write("".join(f"{u},{v}\n" for u, v in itertools.combinations(names, 2)).encode(encoding))
    with pytest.warns(ex.GuessWarning, match=f"line 1 is not UTF-8.*{encoding}"):
        assert set(ex.read_graph(path).ids) == set(names)
    labels = ex.Labels(tmp_path / "my.labels")
    labels.import_csv(write(f"id,label\n{names[0]},yes\n".encode(encoding), "l.csv"), observer=1, encoding=encoding)
    assert labels.get(1, "yes") == names[:1]


@pytest.mark.parametrize(
    ("encoding", "text"), [("cp932", "山田,佐藤"), ("gb18030", "张伟,王芳"), ("cp949", "김철수,이영희")]
)
def test_a_code_page_that_pairs_its_bytes_is_asked_about(write, encoding, text):
    path = write(f"a,b\n{text}\n".encode(encoding))
    with pytest.raises(ex.Question, match="line 2.*encoding=") as asked:
        ex.read_graph(path)
    assert {"encoding": encoding} in [each.options for each in asked.value.choices[:2]]
    assert set(text.split(",")) < set(ex.read_graph(path, encoding=encoding).ids)


@pytest.mark.parametrize("size", [4, 5, 7, 16])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_blocks_may_be_cut_anywhere(write, size, encoding):
    path = write("é,b\r\nc,d\r\r\ne,f\rg,ü".replace("\r\r", "\r").encode(encoding))
    blocks = list(read_blocks(Part(path), None, Report(), size=size))
    lines = [pair for block in blocks for pair in enumerate(block.lines(), block.first_line)]
    assert lines == [(1, "é,b"), (2, "c,d"), (3, "e,f"), (4, "g,ü")]


def test_ids_in_a_node_table_may_differ_in_case(write):
    graph = ex.read_graph(write("Ann,Bo"), nodes=write("id,name / ann,Ann Lee / BO,Bo Li", "nodes.csv"))
    assert graph.name("Ann") == "Ann Lee"
    assert "letter case" in str(graph.report)


def test_rows_of_a_node_table_without_edges(write):
    edges, nodes = write("a,b"), write("id,name / a,Ann / z,Zed", "nodes.csv")
    assert "1 id with no edge, such as 'z', left out" in str(ex.read_graph(edges, nodes=nodes).report)
    kept = ex.read_graph(edges, nodes=nodes, keep_isolated=True)
    assert (kept.name("z"), edges_of(kept)) == ("Zed", {("a", "b")})
    assert ex.read_graph(edges, nodes=write("a / z", "ids.txt")).n_nodes == 3


def test_a_node_table_of_another_graph_is_refused(write):
    with pytest.raises(ex.InputError, match="No column of nodes.csv holds the graph's ids"):
        ex.read_graph(write("a,b"), nodes=write("id,name / x,X", "nodes.csv"))


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("pairs.txt", "1 x / 2 x / 3 x / 3 y / 4 y"),
        ("lines.txt", "1 2 3 / 3 4"),
        ("0.circles", "x\t1\t2\t3 / y\t3\t4"),
        ("parties.txt", "x: 1,2,3 / y: 3,4"),
        ("all.json", '{"communities": [[1, 2, 3], [3, 4]]}'),
    ],
)
def test_overlapping_ground_truth(write, name, text):
    graph = ex.read_graph(write("1 2 / 2 3 / 3 4"), communities=write(text, name))
    assert list(graph.communities.values()) == [(1, 2, 3), (3, 4)]


def test_look_alike_ids_are_reported_and_look_alike_labels_joined(write):
    graph = ex.read_graph(
        write("Zo\u00eb,al / AL,bo"), communities=write("Zoe\u0308,Gym / al,gym / bo,art", "labels.csv")
    )
    assert "'AL' and 'al'; they stay apart" in str(graph.report)
    assert graph.communities == {"Gym": ("Zoë", "al"), "art": ("bo",)}


@pytest.mark.parametrize("text", ['a,b,"1,200" / b,c,2', "a;b;1.200 / b;c;2,5"])
def test_a_weight_that_may_hold_thousands_is_refused(write, text):
    with pytest.raises(ex.InputError, match=r"line 1.*thousands separator"):
        ex.read_graph(write(text))


@pytest.mark.parametrize(
    ("table", "chosen"),
    [
        ("id\tfeature\tlabel / 1\t0,1,0,0,1,0\t3 / 2\t1,1,0,0,0,0\t4 / 3\t0,0,0,1,1,1\t3", None),
        ("id,Visibility,party / 1,Hide,D / 2,Show,D / 3,,D", None),
        ("id,note,party / 1,left,D / 2,,D / 3,,D", None),
        ("id,party,character / 1,D,Ann / 2,D,Bo / 3,D,Cy", "character"),
        ("id,screen_name,label,name / 1,a,x,Ann / 2,b,y,Bo / 3,c,z,Cy", "name"),
        ("id,label,page_name / 1,x,Ann / 2,x,Bo / 3,x,Cy", "page_name"),
    ],
)
def test_the_column_of_names(write, table, chosen):
    graph = ex.read_graph(write("1,2 / 2,3"), nodes=write(table, "nodes.csv"))
    assert graph.report.settings.get("node_name") == chosen


@pytest.mark.parametrize(("comment", "attribute"), [("# user,smoker", "smoker"), ("# made in May", "column 2")])
def test_a_node_table_whose_header_is_a_comment(write, comment, attribute):
    graph = ex.read_graph(write("1,2 / 2,3"), nodes=write(f"{comment} / 1,0 / 2,1 / 3,0", "nodes.csv"))
    assert graph.nodes.attributes.to_pydict() == {attribute: [0, 1, 0]}
