"""LFR benchmark graphs, from NetworKit's generator."""

from dataclasses import replace

import numpy as np

from explorer.errors import InputError, check_count, check_range
from explorer.graph.assembly import graph_from_edges
from explorer.graph.graph import Graph
from explorer.graph.report import Report
from explorer.runtime.arrays import frozen


def lfr(
    mixing: float,
    *,
    nodes: int = 5000,
    mean_degree: int = 10,
    max_degree: int = 50,
    sizes: tuple[int, int] = (20, 100),
    random_state: int = 0,
) -> Graph:
    """A generated LFR graph. It needs the ``lfr`` extra. The defaults are the block-model paper's.

    Parameters
    ----------
    mixing
        The share of each node's edges that leave its community. NetworKit rounds each node's inside degree down, so at
        mean degree 10 the graphs are about 0.05 more mixed than asked.
    nodes
        The number of nodes.
    mean_degree
        The mean degree.
    max_degree
        The greatest degree.
    sizes
        The least and the greatest size of a community.
    random_state
        Fixes any random choices.

    Returns
    -------
    Graph
        With the planted communities as the known ones.

    References
    ----------
    Lancichinetti, Fortunato and Radicchi (2008).

    Examples
    --------
    >>> import explorer as ex
    >>> ex.datasets.lfr(0.3, nodes=500).n_nodes
    500
    """
    try:
        import networkit
    except ImportError:
        raise InputError("LFR graphs need NetworKit: pip install networkit.") from None
    mixing, threads = check_range("mixing", mixing, 0, 1), networkit.getMaxNumberOfThreads()
    networkit.setNumberOfThreads(1)  # or the graph would depend on the machine
    networkit.setSeed(check_count("random_state", random_state, 0), False)
    try:
        generator = networkit.generators.LFRGenerator(check_count("nodes", nodes))
        generator.generatePowerlawDegreeSequence(mean_degree, max_degree, -2)
        generator.generatePowerlawCommunitySizeSequence(*sizes, -1)
        generator.setMu(mixing)
        edges = np.array(list(generator.generate().iterEdges()), np.int64)
    except (RuntimeError, OverflowError) as error:
        raise InputError(f"No LFR graph has these settings: {error}") from None
    finally:
        networkit.setNumberOfThreads(threads)
    report = Report(f"generated LFR graph, mixing {mixing:g}", ["Generated data."], len(edges))
    graph = graph_from_edges(edges[:, 0], edges[:, 1], also=(np.arange(nodes),) * 2, report=report)
    groups = np.array(generator.getPartition().getVector())
    return replace(graph, truth={str(group): frozen(np.flatnonzero(groups == group)) for group in np.unique(groups)})
