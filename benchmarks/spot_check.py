"""How often the intervals of `spot_check` hold the truth on real graphs, and how wide they are.

A draw is a random known community. Several lists are made for it, well and badly, and each is checked by a simulated
user who answers without slips. The prior of recall was chosen on `SEEN` alone; the other graphs are shown apart.
"""

import argparse
from collections.abc import Iterator

import numpy as np
import pandas as pd

import explorer as ex
from benchmarks import suite
from benchmarks.common import heading, quietly, ratio
from explorer.graph.graph import Graph

DRAWS, TEACHING_ROUNDS, ASKED_A_ROUND = 12, 2, 10
ANSWERS = (10, 40, 120)
SEEN, UNSEEN = (*suite.SUITE, *suite.WITH_TEXT, suite.GENRES), (*suite.OTHERS, *suite.SPARE)


def lists_for(graph: Graph, draws: int, random_state: int) -> Iterator[tuple[str, ex.Community, np.ndarray]]:
    """How a list was made, the list, and the rows of the community that it was meant to be."""
    for truth, rows in suite.draws(graph, 7, draws, random_state):
        seeds = graph.nodes.ids_at(rows)
        found = ex.detect(graph, seeds[:3])
        yield "1 seed", ex.detect(graph, seeds[:1]), truth
        yield "3 seeds", found, truth
        yield "7 seeds", ex.detect(graph, seeds), truth
        yield "3 seeds, 20 answers", _taught(graph, found, truth), truth
        yield "cut to a third", found.cut(max(len(found) // 3, 3)), truth
        yield "cut three times as long", found.cut(3 * len(found)), truth
        yield "PPR, 3 seeds", ex.detect(graph, seeds[:3], "ppr"), truth


def _taught(graph: Graph, found: ex.Community, truth: np.ndarray) -> ex.Community:
    members, yes, no = set(graph.nodes.ids_at(truth)), list(found[: found.n_seeds]), []
    for _ in range(TEACHING_ROUNDS):
        for account in found.suggest(ASKED_A_ROUND):
            (yes if account in members else no).append(account)
        found = ex.detect(graph, yes, negatives=no)
    return found


def checks_on(name: str, draws: int) -> pd.DataFrame:
    """A row for each list and number of answers. Fewer than 40 are the first of a draw of 40."""
    graph, rows = suite.load(name), []
    for number, (kind, found, truth) in enumerate(lists_for(graph, draws, suite.RANDOM_STATE)):
        members, hits = set(graph.nodes.ids_at(truth)), np.isin(found.rows, truth).sum()
        for answers in ANSWERS:
            check = found.spot_check(max(answers, 40), random_state=number)
            estimate = check.estimate({account: account in members for account in check.ids[:answers]})
            row = {"graph": name, "list": kind, "answers": answers}
            for what, true in (("precision", hits / check.size_of_list), ("recall", hits / len(truth))):
                low, best, high = getattr(estimate, what)
                row |= {f"{what} held": low <= true <= high, f"{what} width": high - low}
                row |= {f"{what} error": abs(best - true)}
            rows.append(row)
    return pd.DataFrame(rows)


def report(checks: pd.DataFrame) -> None:
    figures = [name for name in checks if name.startswith(("precision", "recall"))]
    checks = checks.assign(graphs=np.where(checks.graph.isin(UNSEEN), "unseen", "prior chosen on"))
    usual = checks[checks.answers == 40]
    for title, table in (
        ("By graph, from 40 answers", usual.groupby(["graphs", "graph"])),
        ("By kind of list, from 40 answers", usual.groupby("list")),
        ("By number of answers", checks.groupby(["graphs", "answers"])),
    ):
        heading(title)
        print(table[figures].mean().round(3).to_string(), end="\n\n")
    for what in ("precision", "recall"):
        held = usual.groupby("graph")[f"{what} held"].mean()
        ratio(f"{what}: share of intervals that hold the truth", held.mean(), f"{len(usual):,} lists", at_least=0.9)
        ratio(f"{what}: the same on the worst graph", held.min(), str(held.idxmin()), at_least=0.9)
    ratio("precision: widest interval", usual["precision width"].max(), "from 40 answers", at_most=0.35)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graphs", nargs="*", default=[*SEEN, *UNSEEN])
    parser.add_argument("--draws", type=int, default=DRAWS, help="communities for each graph")
    options = parser.parse_args()
    report(pd.concat([quietly(checks_on, name, options.draws) for name in options.graphs]))


if __name__ == "__main__":
    main()
