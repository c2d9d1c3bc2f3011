"""What a figure says of itself: its title, what it shows, and the data, method and evidence behind it."""

from collections.abc import Iterable, Sequence
from pathlib import PurePath
from typing import NamedTuple

from explorer.errors import and_more, listed, plural, shorten
from explorer.figures.map_data import MapData
from explorer.figures.options import FigureOptions
from explorer.graph.conditions import conditions
from explorer.graph.graph import Graph
from explorer.graph.nodes import Nodes

SEED_OR_YES = "Seed or yes"  # the `seed_name` of a list's map, on which a yes is drawn like a seed
# The methods whose short names would tell a reader nothing.
_IN_WORDS = {
    "ms": "MinHash similarity",
    "ac": "agglomerative clustering",
    "ppr": "personalised PageRank",
    "mutual": "mutual friends",
    "subgraph": "the links among these accounts",
}


class Wording(NamedTuple):
    """A picture's own words."""

    title: str
    notes: str = ""
    source: str = ""

    def under(self, options: FigureOptions) -> tuple[str, str, str, str]:
        """The title, caption, notes and source that are shown."""
        source = options.source if isinstance(options.source, str) else self.source if options.source else ""
        title = self.title if options.title is None else options.title
        return title, options.caption, self.notes if options.notes else "", source


def data_name(nodes: Nodes, graph: Graph | None) -> str:
    """The data set or the file, with any filter that it was read through. Never the folders above it."""
    if graph is None:
        return and_more([path.name for path in nodes.inputs], 2)
    origin = graph.origin or {}
    name = PurePath(origin["source"]).name if isinstance(origin.get("source"), str) else graph.report.source
    filters = " and ".join(map(str, conditions(origin.get("where"))))
    return shorten(f"{name} where {filters}" if filters else name, 200)


def source_line(nodes: Nodes, graph: Graph | None, method: str = "", evidence: Sequence[str] | None = None) -> str:
    """For a chart. `evidence` is None where the method could have used none."""
    data = " from ".join(filter(None, [plural(len(nodes), "account"), data_name(nodes, graph)]))
    return _line([data], [_IN_WORDS.get(method, method)], [] if evidence is None else [_evidence(evidence)])


def wording_of(picture: MapData) -> Wording:
    return Wording(picture.title, picture.caption, source_of_maps([picture]))


def source_of_maps(pictures: Sequence[MapData]) -> str:
    """What the maps have in common is said once."""
    names = [each.data_name or data_name(each.nodes, each.graph) for each in pictures]
    accounts = _range_of([len(each.nodes) for each in pictures], "account")
    data = " from ".join(filter(None, [accounts, _each_once(names)]))
    return _line(
        [data], [_method_of(picture, pictures) for picture in pictures], (_evidence(each.evidence) for each in pictures)
    )


def _method_of(picture: MapData, pictures: Sequence[MapData]) -> str:
    """With the numbers of seeds and noes in all the `pictures` by that method."""
    method, given = _IN_WORDS.get(picture.method, picture.method), picture.parameters
    alike = [each.parameters for each in pictures if each.method == picture.method]
    seeds, noes = ([len(each.get(name, ())) for each in alike] for name in ("seeds", "negatives"))
    if any(seeds):
        nouns = (
            ("seed or yes", "seeds or yeses") if any(each.seed_name == SEED_OR_YES for each in pictures) else ("seed",)
        )
        method += f", from {_range_of(seeds, *nouns)}"
    if any(noes):
        method += f" and {_range_of(noes, 'no', 'noes')}"
    if "grouping" in given and picture.are_clusters:
        method += f", grouped by {given['grouping'].capitalize()}"
    return method


def _range_of(counts: Sequence[int], noun: str, nouns: str | None = None) -> str:
    most = plural(max(counts), noun, nouns)
    return most if min(counts) == max(counts) else f"{min(counts):,} to {most}"


def _evidence(columns: Sequence[str]) -> str:
    return f"links and {listed(columns)}" if columns else "links only"


def _each_once(texts: Iterable[str]) -> str:
    return "; ".join(dict.fromkeys(filter(None, texts)))


def _line(data: Iterable[str], methods: Iterable[str], evidence: Iterable[str]) -> str:
    parts = {"Data": _each_once(data), "Method": _each_once(methods), "Evidence": _each_once(evidence)}
    return " ".join(f"{what}: {text}." for what, text in parts.items() if text)
