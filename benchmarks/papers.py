"""Our F1 beside the block-model paper's Table II, and the MinHash paper's recall areas, as Markdown tables."""

import pandas as pd

import explorer as ex
from benchmarks.common import data_folder


def print_table(table: pd.DataFrame) -> None:
    print("\n| |", " | ".join(table.columns), "|\n|" + "---|" * (table.shape[1] + 1))
    for name, cells in table.iterrows():
        print(f"| {name} |", " | ".join(cells), "|")


if __name__ == "__main__":
    data_folder()
    f1 = ex.evaluate.beside_table_ii(500)
    f1 = f1.dropna(subset="paper")
    f1["cell"] = [f"{ours:.3f} ({paper:.3f})" for ours, paper in zip(f1.f1, f1.paper, strict=True)]
    print_table(f1.pivot(index="graph", columns="method", values="cell").loc[f1.graph.unique(), f1.method.unique()])
    areas = {}
    for name in ("email-eu-core", "twitter-politics-uk", "wikispeedia"):
        table = ex.evaluate.recall_areas(ex.evaluate.recall_trials(ex.datasets.load(name), draws=10))
        areas[name] = {row.method: f"{row.area:.3f} ± {row.area_se:.3f}" for row in table.itertuples()}
    print_table(pd.DataFrame(areas).T)
