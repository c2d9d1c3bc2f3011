"""Evaluation, as tidy DataFrames with standard errors."""

from explorer.runtime.lazy import lazy_names

__getattr__, __all__ = lazy_names(
    __name__,
    {
        "f1": ["f1_trials", "leaderboard"],
        "recall": ["recall_trials", "recall_areas", "recall_curves", "sketch_accuracy"],
        "own_labels": ["cross_validate", "held_out_ranks"],
        "quality": ["goodness", "dendrogram"],
        "published": ["beside_table_ii"],
        "ego_experiments": ["auc_by_labels", "convergence"],
    },
)
