"""One search for the nodes and links of a JSON document, however deep they lie and whatever they are called."""

from collections.abc import Iterator
from itertools import combinations
from typing import Any, NamedTuple

from explorer.errors import InputError, first_few
from explorer.graph.questions import Question, choice
from explorer.graph.report import Report
from explorer.graph.types import JSON
from explorer.io.cells import headings
from explorer.io.formats.json_values import as_id, fields_of
from explorer.io.options import Options

Record = dict[str, Any]
_LINKS = ("links", "edges", "connections", "relationships", "relations", "ties", "arcs")
_NODES = ("nodes", "vertices", "elements", "items", "people", "actors")
_ENDS = (("source", "target"), ("from", "to"), ("src", "dst"))
_ENDS_OF_LINKS = (("start", "end"), ("s", "t"), ("_outV", "_inV"), ("outV", "inV"))  # elsewhere these say too little
_GRAPHOLOGY = {"type", "multi", "allowSelfLoops"}  # its options; its edges are directed unless they say otherwise
_DEEPEST, _MOST_BRANCHES = 6, 50  # what has more is itself data, and is not looked into


class Found(NamedTuple):
    """`ends` are the keys of a link's two ends. With none, the links are a table that has still to be understood."""

    nodes: list[Record]
    links: list[Any]
    ends: tuple[str, str] | None
    directed: bool | None = None


class _Place(NamedTuple):
    """A list or an object in the document, with the keys that lead to it and the objects that hold it."""

    path: tuple[str, ...]
    holders: tuple[Record, ...]
    content: list[Any] | Record

    @property
    def key(self) -> str:
        return self.path[-1].lower() if self.path else ""

    @property
    def title(self) -> str:
        return ".".join(self.path)

    def records(self) -> list[Record]:
        if isinstance(self.content, list):
            return list(map(fields_of, self.content))
        return [{**fields_of(fields), "id": key} for key, fields in self.content.items()]


def find_graph(document: JSON, options: Options, name: str, report: Report) -> Found | None:
    places = list(_places(document, (), ()))
    is_mixed = {place.path: _mixes_nodes_and_links(place) for place in places}
    ends = {place.path: _ends(place, options) for place in places if place.path or is_mixed[place.path]}
    linked = [place for place in places if ends.get(place.path)]
    if not linked:  # links with none, or with ends that only their values can show
        linked = [place for place in places if place.key in _LINKS and _may_be_links(place)][:1]
    if not linked or (isinstance(document, list) and _ends(places[0], options) and not is_mixed[()]):
        return None
    place = _chosen(linked, options, name, report)
    links, own_ends = place.records(), ends[place.path]
    if is_mixed[place.path]:
        nodes, links = ([each for each in links if ("source" in each) == is_link] for is_link in (False, True))
    else:
        nodes = _nodes_for(place, links, own_ends, places, name)
    if links and (not own_ends or not (nodes or place.key in _LINKS or is_mixed[place.path])):
        return Found([], list(place.content), None)
    if len(place.path) > 1:
        report.note(f"The links are those of {place.title} (option: part=).")
    _add_fields_kept_apart(place, nodes, links)
    return Found(nodes, links, own_ends or _ENDS[0], _direction(place, options))


def _places(value: JSON, path: tuple[str, ...], holders: tuple[Record, ...]) -> Iterator[_Place]:
    if not isinstance(value, list | dict):
        return
    place = _Place(path, holders, value)
    yield place
    is_data = place.key in ("nodes", *_LINKS) and isinstance(value, list)
    if (
        len(path) < _DEEPEST
        and (len(value) <= _MOST_BRANCHES or (not holders and isinstance(value, dict)))
        and not is_data
    ):
        inner = (*holders, value) if isinstance(value, dict) else holders
        for key, each in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _places(each, (*path, str(key)), inner)


def _mixes_nodes_and_links(place: _Place) -> bool:
    """Cytoscape may have one list of both."""
    first = place.content[0] if isinstance(place.content, list) and place.content else None
    return place.key in ("", "elements") and isinstance(first, dict) and isinstance(first.get("data"), dict)


def _may_be_links(place: _Place) -> bool:
    is_beside_nodes = bool(place.holders) and "nodes" in place.holders[-1]
    are_records = bool(place.content) and all(isinstance(each, dict) for each in place.content)
    return isinstance(place.content, list) and (is_beside_nodes or (are_records and len(place.path) == 1))


def _ends(place: _Place, options: Options) -> tuple[str, str] | None:
    """The two keys that hold the ends of these records, if they are links."""
    is_named = place.key in _LINKS
    items = place.content if isinstance(place.content, list) else list(place.content.values()) if is_named else []
    tried = items if _mixes_nodes_and_links(place) else items[:1]
    for item in tried:
        keys = list(fields_of(item))[:40] if isinstance(item, dict) or (is_named and isinstance(item, list)) else []
        sides = [[key for key in keys if headings.end_named(key) == end] for end in ("source", "target")]
        pairs = [pair for pair in _ENDS + _ENDS_OF_LINKS * is_named if set(pair) <= set(keys)]
        pairs += [(sides[0][0], sides[1][0])] if all(sides) else []
        pairs += [pair for pair in combinations(keys, 2) if is_named and headings.are_twins(*pair)]
        source, target = pairs[0] if pairs else _ENDS[0]
        given = str(options.source_column or source), str(options.target_column or target)
        if set(given) <= set(keys) or (pairs and is_named):
            return given
    return None


def _chosen(linked: list[_Place], options: Options, name: str, report: Report) -> _Place:
    titles = [place.title for place in linked]
    if options.part in titles:
        return linked[titles.index(options.part)]
    choices = [choice(f"Read {each.title} ({len(each.content):,} links)", part=each.title) for each in linked[:8]]
    usual = [place for place in linked if place.path in (("links",), ("edges",))]
    if len(linked) > 1 and not usual:
        raise Question(f"{name} holds {len(linked)} lists of links: {first_few(titles, 8)}.", *choices)
    if others := [place.title for place in linked if usual and place.content != usual[0].content]:
        report.warn(f"Only the {usual[0].title} of {name} were read, and not {first_few(others, 3)}.", *choices)
    return (usual or linked)[0]


def _nodes_for(
    own: _Place, links: list[Record], ends: tuple[str, str] | None, places: list[_Place], name: str
) -> list[Record]:
    """The list beside the links that is named for nodes, or else the nearest that has all of their ends."""
    if own.holders and not isinstance(own.holders[-1].get("nodes") or [], list | dict):
        raise InputError(f"{name}: 'nodes' is not a list. Mend it, or export the graph again.")
    near = [each for each in places if each is not own and each.path and _is_near(each, own)]
    near = [each for each in near if own.path[: len(each.path)] != each.path and each.content]
    near.sort(key=lambda each: (-len(each.path), each.key != "nodes", each.key not in _NODES))
    wanted = {as_id(link.get(end)) for link in links for end in ends or ()}
    for place in near[:_MOST_BRANCHES]:
        records = place.records()
        if place.key in _NODES and len(place.path) == len(own.path):
            return records
        keys = list(records[0])[:40]
        is_named = isinstance(place.content, list) or place.key in _NODES or place.key.startswith("node")
        if wanted and is_named and any(wanted <= {as_id(each.get(key)) for each in records} for key in keys):
            return records
    return []


def _is_near(place: _Place, links: _Place) -> bool:
    """Beside the links or what holds them. Cytoscape's CX is a list, in which each part has an object of its own."""
    are_parts = len(place.path) == len(links.path) == 2 and place.path[0].isdecimal() and place.key == "nodes"
    return links.path[: len(place.path) - 1] == place.path[:-1] or (are_parts and "nodes" not in links.holders[-1])


def _add_fields_kept_apart(place: _Place, nodes: list[Record], links: list[Record]) -> None:
    """Gephi Lite keeps names, positions and weights in objects of their own, by each node's or link's key."""
    for name, table in (item for holder in place.holders for item in holder.items()):
        records = (
            links if name.lower().startswith("edge") else nodes if name.lower().startswith(("node", "layout")) else []
        )
        if isinstance(table, dict) and name not in ("nodes", "edges"):
            for record in records:
                if isinstance(more := table.get(as_id(record.get("key", record.get("id")))), dict):
                    record.update(more | record)


def _direction(place: _Place, options: Options) -> bool | None:
    """What the nearest object around the links says, or else what the format does by default."""
    for holder in place.holders[::-1][: 1 if options.as_before else None]:
        settings = holder.get("options")
        if isinstance(settings, dict) and (set(settings) <= _GRAPHOLOGY or options.as_before):
            return settings.get("type") != "undirected"
        if isinstance(holder.get("directed"), bool):
            return holder["directed"]
    is_jgf = place.path == ("graph", "edges") or place.path[::2] == ("graphs", "edges")
    return True if is_jgf and not options.as_before else None
