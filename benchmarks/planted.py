"""Generated graphs with planted communities, of many shapes."""

from dataclasses import replace

import numpy as np
import pyarrow as pa

import explorer as ex
from explorer.graph.assembly import graph_from_edges
from explorer.graph.graph import Graph

Random = np.random.Generator


def between(random: Random, low: float, high: float) -> float:
    return float(np.exp(random.uniform(np.log(low), np.log(high))))


def assemble(pairs: np.ndarray, groups: np.ndarray, random: Random) -> Graph:
    shuffle = random.permutation(len(groups))  # so that no tie between ids gives a group away
    graph = graph_from_edges(*shuffle[pairs].T, also=(np.arange(len(groups)),) * 2)
    linked = graph.following.degrees()[shuffle] > 0
    return replace(
        graph, truth={str(group): shuffle[(groups == group) & linked] for group in np.unique(groups[groups >= 0])}
    )


def pick_within(random: Random, fame: np.ndarray, labels: np.ndarray, of: np.ndarray) -> np.ndarray:
    """For each node of `of`, one with the same label, drawn by fame. `labels` must ascend."""
    total = np.concatenate([[0], np.cumsum(fame)])
    low, high = (total[np.searchsorted(labels, labels[of], side)] for side in ("left", "right"))
    return np.searchsorted(total, random.uniform(low, high), "right") - 1


def lfr(random: Random) -> Graph:
    degree, smallest = int(between(random, 6, 25)), int(between(random, 8, 40))
    sizes = (smallest, int(smallest * between(random, 2, 7)))
    options = {
        "nodes": int(between(random, 600, 8000)),
        "mean_degree": degree,
        "max_degree": int(degree * between(random, 2, 6)),
    }
    return ex.datasets.lfr(
        random.uniform(0.05, 0.62), sizes=sizes, random_state=int(random.integers(1000, 10**6)), **options
    )


def blocks(random: Random, count: int, size: float, degree: float, mixing: float, clumping: float) -> Graph:
    """Degree-corrected blocks of uneven size, with some edges kept inside small clumps and some inside regions."""
    sizes = np.maximum(size * random.lognormal(0, random.uniform(0.05, 0.3 if count < 5 else 0.9), count), 4).astype(
        int
    )
    groups = np.repeat(np.arange(count), sizes)
    n = len(groups)
    clumps = np.cumsum(
        (random.random(n) < 1 / max(size * random.uniform(0.2, 0.6), 4)) | (np.diff(groups, prepend=0) > 0)
    )
    fame = random.lognormal(0, random.uniform(0.05, 1.1), n)
    ends = random.choice(n, int(n * degree * 0.6), p=fame / fame.sum())
    regions = groups // random.integers(2, 6) if count > 7 and random.random() < 0.5 else groups * 0
    choices = [pick_within(random, fame, labels, ends) for labels in (clumps, groups, regions, groups * 0)]
    shares = [(1 - mixing) * clumping, (1 - mixing) * (1 - clumping), 0.35 * mixing, 0.65 * mixing]
    others = np.choose(random.choice(4, len(ends), p=shares), choices)
    return assemble(np.column_stack([ends, others]), groups, random)


def few_camps(random: Random) -> Graph:
    size = between(random, 12, 400)
    degree = between(random, 1.1, 2.4) * size**0.45
    return blocks(
        random, random.choice([2, 2, 2, 3, 4]), size, degree, random.uniform(0.06, 0.35), random.uniform(0, 0.8)
    )


def many_blocks(random: Random) -> Graph:
    size = between(random, 8, 120)
    degree = between(random, 1.2, 8) * size**0.5
    return blocks(
        random, int(between(random, 7, 70)), size, degree, random.uniform(0.15, 0.65), random.uniform(0, 0.35)
    )


def teams(random: Random) -> Graph:
    """Small groups that work in cliques, whose senior members also join cliques elsewhere."""
    sizes = (random.uniform(4, 7) * (1 + random.pareto(random.uniform(1.5, 3), 1200))).clip(max=300).astype(int)
    groups = np.repeat(np.arange(len(sizes)), sizes)
    n, fame = len(groups), random.lognormal(0, random.uniform(1, 1.6), len(groups))
    fields, team_size, outside = groups // random.integers(3, 30), random.uniform(4, 9), random.uniform(0.15, 0.7)
    pairs = []
    for labels, weights, count, largest in (
        (groups, fame**0.2, n * random.uniform(0.2, 0.4), team_size + 5),
        (fields, fame, n * outside * 0.6, 6),
        (groups * 0, fame, n * outside * 0.3, 5),
    ):
        leaders = random.choice(n, int(count), p=weights / weights.sum())
        members = [leaders, *(pick_within(random, weights, labels, leaders) for _ in range(int(largest)))]
        size = random.integers(2, int(largest) + 1, len(leaders))
        pairs += [np.column_stack([members[i], members[j]])[size > j] for j in range(len(members)) for i in range(j)]
    return assemble(np.concatenate(pairs), groups, random)


def patronage(random: Random) -> Graph:
    """Groups that overlap.

    Each is a few cliques of newcomers and of members of earlier groups, the busier the likelier.
    """
    pairs, truth, seats, n = [], {}, [0], 1
    veterans, turnout = random.uniform(0.2, 0.45), random.uniform(0.55, 0.95)
    for group in range(int(between(random, 2000, 12_000))):
        size = int(min(3 + random.lognormal(1.1, 0.8), 60))
        old = max(random.binomial(size, veterans * random.uniform(0.2, 1.8)), 1)
        seat = random.integers(len(seats))  # neighbouring seats were filled together
        near = [seats[min(max(seat + step, 0), len(seats) - 1)] for step in random.integers(-3, 4, old)]
        members = np.unique(
            [
                *near[: old // 2 + 1],
                *(seats[at] for at in random.integers(len(seats), size=old - old // 2 - 1)),
                *range(n, n + size - old),
            ]
        )
        n, truth[str(group)] = n + max(size - old, 0), members
        seats += [*members.tolist(), *near, *near]
        for _ in range(1 + random.poisson(size / 5)):
            clique = members[
                random.random(len(members)) < turnout * min(1, 8 / len(members)) + 0.1 * (members < n - size + old)
            ]
            pairs.append(clique[np.column_stack(np.triu_indices(len(clique), 1))])
    shuffle = random.permutation(n)
    graph = graph_from_edges(*shuffle[np.concatenate(pairs)].T, also=(np.arange(n),) * 2)
    linked = {
        name: shuffle[members][graph.following.degrees()[shuffle[members]] > 0] for name, members in truth.items()
    }
    return replace(graph, truth={name: members for name, members in linked.items() if len(members) >= 5})


def sparse_topics(random: Random) -> Graph:
    """Large topics made of many small clumps, with a few links a node, as citations are."""
    sizes = (between(random, 60, 500) * random.lognormal(0, 0.5, random.integers(4, 14))).astype(int) + 8
    groups = np.repeat(np.arange(len(sizes)), sizes)
    n, is_first = len(groups), np.diff(groups, prepend=0) > 0
    starts_subtopic = is_first | (random.random(n) < 1 / between(random, 30, 150))
    starts_clump = starts_subtopic | (random.random(n) < 1 / between(random, 5, 20))
    fame = random.lognormal(0, random.uniform(0.4, 1.1), n)
    ends = random.choice(n, int(n * between(random, 2.5, 9)), p=fame**0.5 / (fame**0.5).sum())
    levels = (starts_clump.cumsum(), starts_subtopic.cumsum(), groups, groups * 0)
    choices = [pick_within(random, fame, labels, ends) for labels in levels]
    partners = random.integers(n, size=(n + 1, 2))[levels[0][ends], random.integers(2, size=len(ends))]
    choices.append(pick_within(random, fame, levels[1], partners))  # each clump leans to two subtopics anywhere
    others = np.choose(random.choice(5, len(ends), p=random.dirichlet([12, 6, 3, 1, 3])), choices)
    return assemble(np.column_stack([ends, others]), groups, random)


def crossed(random: Random) -> Graph:
    """Everyone is in one group of each of two kinds, such as a house and a year. The first kind is the truth."""
    n = int(between(random, 300, 2500))
    kinds = [random.integers(count, size=n) for count in (random.integers(4, 25), random.integers(3, 8))]
    cliques = (kinds[0] * 10 + kinds[1]) * n + random.integers(max(n // 400, 1), size=n)
    fame = random.lognormal(0, random.uniform(0.4, 0.9), n)
    ends = random.choice(n, int(n * between(random, 6, 25)), p=fame / fame.sum())
    choices = []
    for labels in (*kinds, cliques, kinds[0] * 0):
        order = np.argsort(labels, kind="stable")
        choices.append(order[pick_within(random, fame[order], labels[order], np.argsort(order)[ends])])
    others = np.choose(random.choice(4, len(ends), p=random.dirichlet([9, 5, 3, 4])), choices)
    return assemble(np.column_stack([ends, others]), kinds[0], random)


def weighted_contacts(random: Random) -> Graph:
    """Most pairs have met, and only the weights tell who belongs together."""
    sizes = (between(random, 6, 40) * random.lognormal(0, 0.4, random.integers(2, 12))).astype(int) + 5
    groups = random.permutation(np.repeat(np.arange(len(sizes)), sizes))
    pairs = np.column_stack(np.triu_indices(len(groups), 1))
    inside = groups[pairs[:, 0]] == groups[pairs[:, 1]]
    weights = np.where(inside, between(random, 3, 20), 1) * random.lognormal(0, random.uniform(0.05, 0.8), len(pairs))
    met = weights >= np.quantile(weights, max(random.uniform(-0.4, 0.6), 0))
    graph = graph_from_edges(*pairs[met].T, weights[met], also=(np.arange(len(groups)),) * 2)
    return replace(graph, truth={str(group): np.flatnonzero(groups == group) for group in range(len(sizes))})


def mislabelled(graph: Graph, share: float, random: Random) -> Graph:
    """Real communities have members whose links lie elsewhere: this share of the nodes swap their memberships."""
    swapped = np.flatnonzero(random.random(graph.n_nodes) < share)
    instead = np.arange(graph.n_nodes)
    instead[swapped] = random.permutation(swapped)
    return replace(graph, truth={name: np.sort(instead[rows]) for name, rows in graph.truth.items()})


def with_column(graph: Graph, name: str, values: list[str] | pa.Array) -> Graph:
    table, column = graph.nodes.attributes, pa.array(values, pa.large_string())
    table = pa.table({name: column}) if table is None else table.append_column(name, column)
    return replace(graph, nodes=replace(graph.nodes, attributes=table))


def bios(graph: Graph, random: Random) -> list[str | None]:
    """Short texts of common words, a few of which are those of the account's community. Some accounts have none."""
    home = np.full(graph.n_nodes, -1)
    for number, rows in enumerate(graph.truth.values()):
        home[rows] = number
    own_words, own_share = int(between(random, 2, 30)), between(random, 0.03, 0.3)
    texts: list[str | None] = []
    for group, length in zip(home.tolist(), random.poisson(between(random, 4, 25), graph.n_nodes), strict=True):
        theme = group if group >= 0 and random.random() < 0.8 else random.integers(len(graph.truth))
        own = random.binomial(length, own_share)
        words = [f"t{theme}x{word}" for word in random.integers(own_words, size=own)]
        texts.append(" ".join(words + [f"w{word}" for word in random.zipf(1.3, length - own) % 3000]))
    return [None if is_empty else text for text, is_empty in zip(texts, random.random(len(texts)) < 0.15, strict=True)]


def split_unseen(graph: Graph, random: Random) -> Graph:
    """Communities that the links know little of: a random part of each one, or accounts drawn from anywhere."""
    if random.random() < 0.5:
        return mislabelled(graph, 1.0, random)
    parts = random.integers(random.integers(2, 5), size=graph.n_nodes)
    split = {f"{name}/{part}": rows[parts[rows] == part] for name, rows in graph.truth.items() for part in set(parts)}
    return replace(graph, truth=split)


def useless_column(graph: Graph, random: Random) -> list[str] | pa.Array:
    """The graph's own text in another order, or random categories."""
    if graph.nodes.attributes is not None and "text" in graph.nodes.attributes.column_names and random.random() < 0.6:
        return graph.nodes.column("text").take(random.permutation(graph.n_nodes))
    return [f"kind{kind}" for kind in random.integers(int(between(random, 2, 60)), size=graph.n_nodes)]
