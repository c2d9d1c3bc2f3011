"""Generated edge lists of the ordinary kinds, each with the graph that it holds."""

import random
from collections import Counter
from typing import NamedTuple

import networkx as nx

LETTERS = "bcdfghjklm"
SPELLINGS = {
    "from 0": str,
    "from 1": lambda node: str(node + 1),
    "from 1001": lambda node: str(node + 1001),
    "in tens": lambda node: str(10 * node + 10),
    "long": lambda node: str(1_200_000_000 + node * 7919 + node**2 % 7),
    "very long": lambda node: str(1_294_030_472_427_835_393 + node * 104_729_001),
    "numbered": "user_{}".format,
    "names": lambda node: "a".join(LETTERS[int(digit)] for digit in f"{node:02}") + "o",
}
_NAMED = (
    "source,target from,to node1,node2 u,v user_id,friend_id id,friend_id src,dst id1,id2 user,follows "
    "FromNodeId,ToNodeId person_a,person_b follower_id,followee_id sender,recipient user_id,other_id"
)
HEADERS = [""] * 8 + _NAMED.split()
FURTHER = {  # each column's heading, and how its cells are drawn
    "ones": ("weight", lambda chance: 1),
    "ratings": ("weight", lambda chance: chance.randint(1, 5)),
    "counts": ("count", lambda chance: int(chance.paretovariate(0.8))),
    "shares": ("weight", lambda chance: round(chance.uniform(0.01, 1), 3)),
    "unix": ("timestamp", lambda chance: chance.randrange(1_500_000_000, 1_600_000_000)),
    "years": ("year", lambda chance: chance.randint(1995, 2020)),
    "dates": ("date", lambda chance: f"2021-{chance.randint(1, 12):02}-{chance.randint(1, 28):02}"),
    "kinds": ("relation", lambda chance: chance.choice(["reply", "quote", "mention"])),
}
WEIGHTS = ("ones", "ratings", "counts", "shares")


class Case(NamedTuple):
    """`weights` has each edge, with None for a weight where the table has none."""

    about: str
    header: list[str]
    rows: list[list[str]]
    separator: str
    weights: dict[tuple[str, str], float | None]

    def orders(self):
        """The file's text with its rows in each of the usual orders."""
        by_ids = sorted(self.rows, key=lambda row: [(len(cell), cell) for cell in row])
        degrees = Counter(row[0] for row in self.rows)
        orders = {
            "sorted": by_ids,
            "sorted backwards": by_ids[::-1],
            "by target": sorted(by_ids, key=lambda row: (len(row[1]), row[1])),
            "by the last column": sorted(by_ids, key=lambda row: (len(row[-1]), row[-1])),
            "hubs first": sorted(by_ids, key=lambda row: -degrees[row[0]]),
            "shuffled": random.Random(0).sample(by_ids, len(by_ids)),
        }
        for name, rows in orders.items():
            yield name, "".join(self.separator.join(row) + "\n" for row in [self.header, *rows] if row)


def _edges(shape, n, chance):
    seed = chance.randrange(10**6)
    if shape == "fans":
        accounts = range(chance.choice([2, 3, 10]))
        return [(fan + len(accounts), each) for fan in range(n) for each in chance.sample(accounts, 2)]
    if shape == "two hubs":
        return [(hub, node) for hub in (0, 1) for node in range(hub + 1, n)]
    if shape == "tree":
        return [(node, chance.randrange(node)) for node in range(1, n + 30)]
    if shape == "both ways":
        return list(nx.gnm_random_graph(n, 2 * n, seed).to_directed().edges)
    if shape == "hubs":
        return list(nx.barabasi_albert_graph(n, 3, seed).edges)
    return list(nx.gnm_random_graph(n, 2 * n, seed, directed=shape == "directed").edges)


def case(seed, sizes=(8, 30, 150)):
    chance = random.Random(seed)
    shape = chance.choice(["fans", "two hubs", "tree", "both ways", "hubs", "hubs", "directed", "random"])
    n, spelling, header = chance.choice(sizes), chance.choice(["from 0", "from 1", *SPELLINGS]), chance.choice(HEADERS)
    weight = chance.choice([None, None, *WEIGHTS])
    further = [each for each in (weight, chance.choice([None] * 4 + ["unix", "years", "dates", "kinds"])) if each]
    rows = [
        [*map(SPELLINGS[spelling], edge), *(str(FURTHER[each][1](chance)) for each in further)]
        for edge in _edges(shape, n, chance)
    ]
    return Case(
        f"{shape} of {n}, ids {spelling}, header {header!r}, then {further}",
        [*header.split(","), *(FURTHER[each][0] for each in further)] if header else [],
        rows,
        chance.choice(" \t,;"),
        {(row[0], row[1]): float(row[2]) if weight else None for row in rows},
    )
