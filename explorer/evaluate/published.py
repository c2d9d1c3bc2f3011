"""Our F1 beside Table II of the block-model paper (van Laarhoven)."""

from collections.abc import Iterator

import pandas as pd

from explorer import datasets
from explorer.evaluate.f1 import f1_trials
from explorer.evaluate.summary import with_standard_errors
from explorer.graph.graph import Graph

METHODS = ("gsbm", "gdcbm", "asbm", "adcbm", "adcbm1k", "yl", "lemon", "hk", "ppr")
TABLE_II = {
    "com-dblp": (0.442, 0.334, 0.647, 0.567, 0.571, 0.419, 0.339, 0.342, 0.329),  # the top 5,000 communities
    "karate": (0.165, 0.101, 0.379, 0.448, 0.740, 0.562, 0.683, 0.799, 0.908),
    "football": (0.790, 0.817, 0.727, 0.682, 0.769, 0.784, 0.322, 0.452, 0.260),
    "polbooks": (0.274, 0.429, 0.295, 0.243, 0.451, 0.175, 0.605, 0.629, 0.653),
    "polblogs": (0.192, 0.039, 0.103, 0.040, 0.090, 0.015, 0.151, 0.661, 0.535),
    "LFR 0.1": (0.999, 1.000, 0.613, 0.911, 0.895, 0.307, 0.925, 0.881, 0.352),
    "LFR 0.2": (0.998, 1.000, 0.583, 0.812, 0.799, 0.274, 0.859, 0.090, 0.136),
    "LFR 0.3": (0.958, 0.997, 0.534, 0.800, 0.726, 0.168, 0.587, 0.039, 0.040),
    "LFR 0.4": (0.920, 0.990, 0.466, 0.659, 0.529, 0.121, 0.533, 0.039, 0.040),
    "LFR 0.5": (0.756, 0.911, 0.368, 0.458, 0.322, 0.085, 0.427, 0.039, 0.041),
    "LFR 0.6": (0.433, 0.426, 0.258, 0.138, 0.093, 0.069, 0.279, 0.037, 0.039),
}


def _graphs_at_hand() -> Iterator[tuple[str, Graph]]:
    from importlib.util import find_spec

    for name in TABLE_II:
        if name.startswith("LFR") and find_spec("networkit"):
            yield name, datasets.lfr(float(name.split()[1]))
        elif name == "karate" or datasets.is_local(name):
            yield name, datasets.load(name)


def beside_table_ii(draws: int = 100) -> pd.DataFrame:
    """Our F1 beside that of the block-model paper's Table II.

    It uses the graphs at hand: real ones in ``EXPLORER_DATA``, and LFR graphs with NetworKit. "auto" is added.

    Parameters
    ----------
    draws
        The seeds to try on each graph. PPR takes a hundred times longer than the others, so it gets a tenth.

    Returns
    -------
    DataFrame
        A row for each graph and method, with the paper's figure under ``paper``.

    References
    ----------
    van Laarhoven, *Generative models for local network community detection*.

    Examples
    --------
    >>> import explorer as ex
    >>> ex.evaluate.beside_table_ii(draws=20)  # doctest: +SKIP
    """
    tables = []
    for name, graph in _graphs_at_hand():
        trials = [
            f1_trials(graph, ["auto", *METHODS[:-1]], draws=draws),
            f1_trials(graph, ["ppr"], draws=max(draws // 10, 2)),
        ]
        table = with_standard_errors(pd.concat(trials).assign(graph=name), ["graph", "method"], ["f1"])
        tables.append(table.assign(paper=table.method.map(dict(zip(METHODS, TABLE_II[name], strict=True)))))
    return pd.concat(tables, ignore_index=True)
