"""How much `auto` learns from a user's answers on real graphs, each with its family left out of every fit.

A draw is a random community and 3 random seeds in it. A simulated user answers whatever `suggest` asks. Seeds are left
out of F1, but the user's own yeses count, as they are on the user's list. Run `fit_auto` and `fit_learner` first, or
pass --shipped for the weights as they are.
"""

import argparse
from collections.abc import Callable, Iterable
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd
from sklearn.linear_model import LogisticRegression

import explorer as ex
from benchmarks import planted, suite
from benchmarks.accuracy import f1, show
from benchmarks.common import data_folder, heading, ratio
from benchmarks.left_out import NONE_LEFT_OUT, in_workers, without
from explorer.graph.graph import Graph
from explorer.learning.views import DenseView
from explorer.local.auto.accounts import accounts_for
from explorer.local.community import first_rows

STOPS, DRAWS = (0, 10, 30, 60), 12
LINKS = (
    *("email", "polblogs", "wikispeedia", "blogcatalog", "caltech-dorms", "amherst-years", "fb-circles"),
    *("cora-programming", "newsgroups", "flickr", "amazon-photo", "dblp-authors", "facebook-pages", suite.GENRES),
)
UNSEEN = ("harvard-dorms", "reed-years", "twitter-circles", "us-parties")
_BANDS = (0.2, 0.5, 0.8, 1)


class Trial(NamedTuple):
    """`slips` is the share of wrong answers. `source` is "graph", "index" or "compact index"."""

    evidence: tuple[str, ...] = ()
    slips: float = 0.0
    source: str = "graph"
    stops: tuple[int, ...] = STOPS


class Outcome(NamedTuple):
    """A row of `scores` for each draw, of `claims` for each confidence given, and of `steps` for each answer."""

    scores: pd.DataFrame
    claims: pd.DataFrame
    steps: pd.DataFrame


def data_for(graph: Graph, trial: Trial) -> Graph | ex.Index:
    if "useless" in trial.evidence:
        graph = planted.with_column(graph, "useless", planted.useless_column(graph, np.random.default_rng(0)))
    if trial.source == "graph":
        return graph
    index = ex.Index.build(graph, sets="both")
    index = index.compact() if trial.source == "compact index" else index
    return ex.Index(index.data.sketches, links=index.data.links)


def answer_questions(name: str, trial: Trial) -> Outcome:
    graph, random = suite.load(name), np.random.default_rng(0)
    data, scores, claims, steps = data_for(graph, trial), [], [], []
    for truth, seeds in suite.draws(graph, 3, DRAWS):
        yes, no, wrong = graph.nodes.ids_at(seeds), [], set()
        found = ex.detect(data, yes, evidence=trial.evidence)
        scores.append({"ranking": suite.r_precision(first_rows(found, len(truth)), truth, seeds)})
        for answers in range(trial.stops[-1] + 1):
            if answers in trial.stops:
                scores[-1][str(answers)] = f1(found.rows, truth, seeds)
                longer = found.cut(3 * len(found) + 50)
                said, is_member = longer.confidence[len(yes) :], np.isin(longer.rows[len(yes) :], truth)
                claims.append(
                    pd.DataFrame({"answers": answers, "said": said, "true": is_member, "weight": 1 / max(len(said), 1)})
                )
            for asked in found.suggest():
                wrong |= {asked} if random.random() < trial.slips else set()
                (yes if (graph.nodes.row(asked) in truth) != (asked in wrong) else no).append(asked)
            before, found = len(found), ex.detect(data, yes, negatives=no, evidence=trial.evidence)
            flagged = set(found.misfits)
            leap = max(len(found) / before, before / len(found))
            steps.append({"leap": leap, "flagged": len(flagged), "wrong": len(wrong), "caught": len(flagged & wrong)})
    return Outcome(pd.DataFrame(scores), pd.concat(claims), pd.DataFrame(steps))


def logistic_regression(name: str, trial: Trial) -> dict[str, float]:
    """The peer: scikit-learn's, on our own embeddings and first ranking. It asks where it is least sure."""
    graph, scores = suite.load(name), []
    views = accounts_for(graph, None).views(trial.evidence)
    embedded = np.column_stack([view.vectors for view in views if isinstance(view, DenseView)])
    for truth, seeds in suite.draws(graph, 3, DRAWS):
        ranked = ex.detect(graph, graph.nodes.ids_at(seeds), evidence=trial.evidence).first(graph.n_nodes)
        ranked = ranked[(ranked < graph.nodes.split) == (seeds[0] < graph.nodes.split)]
        log_ranks = np.log(np.arange(len(ranked)) + 3)
        features = np.column_stack([1.5 * embedded[ranked], (log_ranks - log_ranks.mean()) / log_ranks.std()])
        is_member, asked, chances = np.isin(ranked, truth), [0, 1, 2], np.zeros(len(ranked))
        scores.append({})
        for answers in range(1, STOPS[-1] + 1):
            doubt = -np.abs(chances - 0.5)
            if answers <= 5 or (~is_member[asked]).sum() < 2:  # down the ranking, until there are some noes
                doubt = -np.abs(log_ranks - np.log(min(10 * 2.5 ** min(answers, 12), len(ranked) / 2)))
            doubt[asked] = -np.inf
            asked.append(int(doubt.argmax()))
            if not is_member[asked].all():
                chances = LogisticRegression(C=1.5).fit(features[asked], is_member[asked]).predict_proba(features)[:, 1]
            chances[asked] = is_member[asked]
            if answers in STOPS:
                scores[-1][f"peer {answers}"] = f1(ranked[chances > 0.5], truth, seeds)
    return pd.DataFrame(scores).mean().to_dict()


def wrong_seed(name: str, trial: Trial) -> dict[str, float]:
    """F1 from five seeds, and with a sixth that is right or wrong. All seven accounts are left out of every score."""
    graph, random, scores = suite.load(name), np.random.default_rng(0), []
    for truth, seeds in suite.draws(graph, 6, 3 * DRAWS):
        outsider = random.choice(np.setdiff1d(np.arange(graph.nodes.split, graph.n_nodes), truth))
        lists = {"five": seeds[:5], "six": seeds, "one wrong": np.append(seeds[:5], outsider)}
        found = {key: ex.detect(graph, graph.nodes.ids_at(own), evidence=trial.evidence) for key, own in lists.items()}
        scores.append({key: f1(own.rows, truth, np.append(seeds, outsider)) for key, own in found.items()})
        scores[-1] |= {
            "pointed out": outsider in found["one wrong"].misfit_rows,
            "false alarm": any(found["six"].misfits),
        }
    return pd.DataFrame(scores).mean().to_dict()


def _on_one(measure: Callable, name: str, trial: Trial, shipped: bool) -> object:
    with without(NONE_LEFT_OUT if shipped else suite.family_of(name)):
        return measure(name, trial)


def on_each(measure: Callable, names: Iterable[str], trial: Trial, *, shipped: bool) -> dict:
    slowest_first = sorted(names, key=lambda name: -suite.load(name).n_nodes)
    found = in_workers(_on_one, [(measure, name, trial, shipped) for name in slowest_first])
    return {name: found[slowest_first.index(name)] for name in names}


def table_of(outcomes: dict[str, Outcome]) -> pd.DataFrame:
    return pd.DataFrame({name: outcome.scores.mean() for name, outcome in outcomes.items()}).T


def report(title: str, outcomes: dict[str, Outcome], targets: dict[str, float]) -> pd.DataFrame:
    show(title, table := table_of(outcomes))
    for column, target in targets.items():
        ratio(f"Mean of {column}", table[column].mean(), "", at_least=target)
    falls = -table.drop(columns="ranking").diff(axis=1).min(axis=1)
    ratio("Largest fall from one stop to the next", falls.max(), str(falls.idxmax()), at_most=0.03)
    claims = pd.concat(outcome.claims for outcome in outcomes.values())
    for (answers, _), band in claims.groupby(["answers", pd.cut(claims.said, _BANDS)], observed=True):
        said, true = (np.average(band[column], weights=band.weight) for column in ("said", "true"))
        detail, most = f"said {said:.2f}, and {true:.2f} were members", 0.08 if answers else 0.12
        ratio(f"Error of the confidence after {answers} answers", abs(said - true), detail, at_most=most)
    steps = pd.concat(outcome.steps for outcome in outcomes.values())
    leaps = ", ".join(f"{(steps.leap > factor).mean():.1%} by more than {factor} times" for factor in (1.5, 2, 4))
    print(f"Answers that change the size: {leaps}. Right answers pointed out at a time: {steps.flagged.mean():.2f}")
    return table


def robustness(run: Callable[..., dict], links: pd.DataFrame, text: pd.DataFrame) -> None:
    slipping = run(answer_questions, LINKS, Trial(slips=0.1))
    show("Cost of one wrong answer in ten", costs := (links - table_of(slipping)))
    ratio("Its highest mean", costs.mean().max(), "", at_most=0.08)
    steps = pd.concat(outcome.steps for outcome in slipping.values()).sum()
    print(f"Pointed out: {steps.caught / steps.wrong:.0%} of them; {steps.caught / steps.flagged:.0%} of those rightly")
    for title, names, trial in (("links", LINKS, Trial()), ("text", suite.WITH_TEXT, Trial(("text",)))):
        show(f"One wrong seed, with {title}", seeds := pd.DataFrame(run(wrong_seed, names, trial)).T)
        ratio("Its cost, beside five right seeds", (seeds["five"] - seeds["one wrong"]).mean(), "", at_most=0.02)
        ratio("Its cost, beside six", (seeds["six"] - seeds["one wrong"]).mean(), "", at_most=0.02)
    short = STOPS[:-1]
    for title, names, evidence, base in (("links", LINKS, (), links), ("text", suite.WITH_TEXT, ("text",), text)):
        table = table_of(run(answer_questions, names, Trial((*evidence, "useless"), stops=short)))
        show(f"Cost of a useless column beside the {title}", base[table.columns] - table)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--shipped", action="store_true", help="Use the shipped weights, which have seen these graphs.")
    run = partial(on_each, shipped=parser.parse_args().shipped)
    data_folder()
    heading("Learning from answers")
    links = report("Links only", run(answer_questions, LINKS, Trial()), {"10": 0.53, "30": 0.62, "60": 0.69})
    targets = {"ranking": 0.66, "0": 0.5, "10": 0.72, "30": 0.83, "60": 0.88}
    text = report("With text", run(answer_questions, suite.WITH_TEXT, Trial(("text",))), targets)
    show("The peer, links only", pd.DataFrame(run(logistic_regression, LINKS, Trial())).T)
    show("The peer, with text", pd.DataFrame(run(logistic_regression, suite.WITH_TEXT, Trial(("text",)))).T)
    show("Graphs that played no part in the design", table_of(run(answer_questions, UNSEEN, Trial())))
    for source in ("index", "compact index"):
        show(f"On the {source} alone", table_of(run(answer_questions, LINKS, Trial(source=source, stops=STOPS[:-1]))))
    robustness(run, links, text)
