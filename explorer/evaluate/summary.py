"""Means with standard errors."""

from collections.abc import Sequence

import pandas as pd


def with_standard_errors(trials: pd.DataFrame, by: Sequence[str], measures: Sequence[str]) -> pd.DataFrame:
    """One row a group: each measure's mean, its standard error as ``<measure>_se``, and the number of trials."""
    groups = trials.groupby(list(by), sort=False)
    columns = {
        name + suffix: groups[name].agg(how) for name in measures for suffix, how in (("", "mean"), ("_se", "sem"))
    }
    return pd.DataFrame({**columns, "trials": groups.size()}).reset_index()
