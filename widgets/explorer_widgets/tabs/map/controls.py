"""The Map tab's controls, and which of them each method has."""

from typing import Any

import numpy as np

from explorer.figures.curves import Curves
from explorer.graph.nodes import Nodes
from explorer.sketch.bands import retrieval_probability
from explorer.sketch.index import Index
from explorer_widgets.parts import controls as c
from explorer_widgets.parts.multiple_choice import MultipleChoice
from explorer_widgets.session import Session

MOST_DRAWN = 10_000
FOR_SIGNATURES = ("band_rows", "search", "exact")  # only MS and AC have these


def make_controls(session: Session) -> dict[str, Any]:
    given = session.given_index
    hashes, rows = (given.hashes, given.rows) if given else (1000, 2)
    others = () if given and given.is_compact else (1, 2, 3, 4, 5, 8, 10)  # more tables would undo its smallness
    choices = sorted({rows, *(count for count in others if count <= hashes)})
    bands = {count: given.bands if given and count == rows else hashes // count for count in choices}
    controls = {
        "method": c.toggles(
            {"Auto": "auto", "Closest (MS)": "ms", "Growing (AC)": "ac"},
            (
                "Follows links and shared audiences, and learns from your yes and no",
                "The accounts whose audience is most like the seeds' (MinHash Similarity)",
                "Adds one at a time, each closest to the community so far (Agglomerative Clustering)",
            ),
        ),
        "evidence": MultipleChoice(
            "Also use", _evidence_options(session.nodes), "Auto learns how far to trust each column beside the links."
        ),
        "size": c.slider("Draw at most", 100, 1, MOST_DRAWN, 1, "How many accounts to draw beside the seeds and yeses"),
        "threshold": c.slider("Confidence ≥", 0, 0, 1, 0.005, "Draw no account that scores less than this"),
        "edge_threshold": c.slider(
            "Lines ≥", 0, 0, 1, 0.005, "Hide the lines of lower similarity; groups and places stay"
        ),
        "coverage": c.slider("Stop at coverage", 1, 0.01, 1, 0.01, "Stop once this share of the audience is reached"),
        "grouping": c.dropdown("Groups by", {"Random walks (Walktrap)": "walktrap", "Modularity (Leiden)": "leiden"}),
        "exact": c.checkbox("Exact similarities, from the graph"),
        "band_rows": c.dropdown(
            "Quick search",
            {f"{bands[count]:,} bands of {count}": count for count in choices},
            "Locality-sensitive hashing: shorter bands find weaker matches, and take longer",
        ),
        "search": c.dropdown(
            "Look at",
            {"More if too few are found": "auto", "Quick search only": "lsh", "Every account": "scan"},
        ),
    }
    controls["band_rows"].value = rows
    return controls


def _evidence_options(nodes: Nodes) -> list[str]:
    return nodes.headings + ["name"] * (nodes.names is not None and "name" not in nodes.headings)


def score_name(method: str) -> str:
    return "Confidence" if method == "auto" else "Similarity"


def retrieval_curve(index: Index) -> Curves:
    similarity = np.linspace(0, 1, 201) ** 2
    chance = retrieval_probability(similarity, index.bands, index.rows)
    half = similarity[np.argmax(chance >= 0.5)]
    title = f"Retrieval curve: a seed finds half of the accounts at similarity {half:.2g}"
    limits = ((0.0, float(min(1.0, round(4 * half, 2) + 0.01))), (0.0, 1.0))
    return Curves(title, ("Jaccard similarity", "Chance found"), {"LSH": (similarity, chance)}, limits)
