"""ROC curves, under the names by which they were first released."""

from explorer.figures.curves import roc_curves
from explorer.measures.roc import Confusion, Roc, roc

__all__ = ["Confusion", "Roc", "roc", "roc_curves"]
