"""A generated follower network with nested topics. Its accounts are made up."""

from dataclasses import replace
from itertools import product

import numpy as np
import pyarrow as pa

from explorer.datasets.generated_bios import generated_bios
from explorer.errors import InputError, check_count
from explorer.graph.assembly import graph_from_edges
from explorer.graph.graph import Graph
from explorer.graph.report import Report
from explorer.runtime.arrays import frozen

TOPICS = {
    "Music": ("Jazz", "Opera", "Techno", "Folk", "Punk"),
    "Sport": ("Cycling", "Tennis", "Rugby", "Rowing", "Climbing"),
    "Science": ("Astronomy", "Genetics", "Geology", "Physics", "Ecology"),
    "Food": ("Baking", "Coffee", "Ramen", "Cheese", "Barbecue"),
    "Technology": ("Robotics", "Linux", "Database", "Gadget", "Compiler"),
    "Arts": ("Poetry", "Cinema", "Ballet", "Sculpture", "Comics"),
    "Outdoors": ("Hiking", "Sailing", "Birding", "Camping", "Garden"),
    "Games": ("Chess", "Arcade", "Puzzle", "Tabletop", "Esports"),
}
_PLACES = "Amber Cedar Harbour Maple North Summit River Silver Union Willow Coastal Metro Valley Aurora Granite Island"
_KINDS = "Club Daily Weekly Notes Society Review Guild Radio Journal Fans Lab Corner Circle Digest Forum Studio"
_FOLLOWS_EACH = 70


def generated(accounts: int = 6000, *, random_state: int = 0) -> Graph:
    """A generated follower network. Its accounts are not real people.

    Accounts follow mostly their own subtopic, then their topic and a second interest, the popular ones most.

    Parameters
    ----------
    accounts
        How many to make.
    random_state
        Fixes any random choices.

    Returns
    -------
    Graph
        The subtopics are the known communities; the attribute ``topic`` gives the level above. Most accounts have a
        ``bio``, which may speak of their subtopic, of their second interest or of neither.

    Examples
    --------
    >>> import explorer as ex
    >>> ex.datasets.generated(2000).n_nodes
    2000
    """
    subtopics = [(topic, subtopic) for topic, own in TOPICS.items() for subtopic in own]
    styles = list(product(_PLACES.split(), _KINDS.split()))
    if not 400 <= check_count("accounts", accounts) <= len(subtopics) * 200:
        raise InputError(f"accounts must be from 400 to {len(subtopics) * 200:,}, not {accounts:,}.")
    random = np.random.default_rng(random_state)
    shares = np.cumsum(random.permutation(np.linspace(0.75, 1.25, len(subtopics))))
    starts = np.concatenate([[0], np.round(accounts * shares / shares[-1]).astype(int)])
    home = np.repeat(np.arange(len(subtopics)), np.diff(starts))
    fame = np.concatenate([[0], np.cumsum(np.minimum(1 + random.pareto(1.4, accounts), 150))])

    followers = np.repeat(
        np.arange(accounts), np.ceil(_FOLLOWS_EACH * random.lognormal(-0.2, 0.6, accounts)).astype(int)
    )
    first_sibling = home // 5 * 5
    nearby = first_sibling + (home + random.choice([1, 4], accounts)) % 5
    hobby = (home * 7 + random.choice([11, 18], accounts)) % len(subtopics)
    choices = [(home, 1), (nearby, 1), (first_sibling, 5), (hobby, 1), (home * 0, len(subtopics))]
    kind = random.choice(len(choices), len(followers), p=[0.42, 0.2, 0.14, 0.12, 0.12])
    first = np.array([subtopic for subtopic, _ in choices])[kind, followers]
    last = first + np.array([span for _, span in choices])[kind]
    followed = np.searchsorted(fame, random.uniform(fame[starts[first]], fame[starts[last]]), "right") - 1
    pairs = np.sort((followers * accounts + followed)[followers != followed])
    pairs = pairs[np.diff(pairs, prepend=-1) > 0]  # numpy's own `unique` takes ten times as long

    names = [
        f"{styles[style][0]} {subtopic} {styles[style][1]}"
        for (_, subtopic), count in zip(subtopics, np.diff(starts), strict=True)
        for style in random.choice(len(styles), count, replace=False)
    ]
    report = Report("generated network", ["Generated data: the accounts, follows and bios are made up."], len(pairs))
    graph = graph_from_edges(
        pairs // accounts, pairs % accounts, directed=True, also=(np.arange(accounts),) * 2, report=report
    )
    topics, own = zip(*(subtopics[at] for at in home), strict=True)
    bios = generated_bios(own, [subtopics[at][1] for at in hobby], random)
    attributes = pa.table({"topic": topics, "subtopic": own, "bio": pa.array(bios, pa.large_string())})
    truth = {subtopic: frozen(np.flatnonzero(home == at)) for at, (_, subtopic) in enumerate(subtopics)}
    return replace(
        graph, nodes=replace(graph.nodes, names=pa.array(names, pa.large_string()), attributes=attributes), truth=truth
    )
