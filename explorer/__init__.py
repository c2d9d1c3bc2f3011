"""Community Explorer: who belongs with these accounts?

Names are imported on first use, so ``import explorer`` loads no heavy library.
"""

from explorer.runtime.lazy import lazy_names

__version__ = "0.1.0"

__getattr__, __all__ = lazy_names(
    __name__,
    {
        "graph.errors": ["InputError"],
        "graph.graph": ["Graph"],
        "graph.ids": ["SourceId"],
        "graph.results": ["Ranking", "Result"],
        "io.read": ["read_graph"],
        "sketch.index": ["Index"],
        "sketch.signatures": ["signatures"],
        "sketch.bands": ["retrieval_probability"],
        "ego.view": ["EgoView", "ego_view"],
        "ego.labels": ["Labels"],
        "ego.thresholds": ["threshold_at_share", "threshold_at_sharp_drop", "threshold_from_prior"],
        "local.methods": ["METHODS", "add_method", "detect"],
        "expansion.rankings": ["expand"],
        "expansion.maps": ["community_map"],
        "local.community": ["Community"],
        "clustering.methods": ["modularity_curves", "partition"],
        "clustering.result": ["Partition", "modularity"],
        "network.centrality": ["centrality", "leaders"],
        "network.paths": ["eccentricity", "radius", "separation", "shortest_path"],
        "network.recommend": ["recommend"],
        "network.everyone": ["nearest_all", "recommend_all"],
        "network.overview": ["overview"],
        "evaluate.roc": ["roc", "roc_curves"],
        "figures.community_map": ["CommunityMap"],
        "figures.curves": ["Curves"],
        "figures.export": ["save"],
        "crawler.run": ["crawl"],
        "crawler.store": ["Crawl", "merge_crawls"],
        "datasets": [],
        "evaluate": [],
    },
)


def __dir__() -> list[str]:
    return __all__
