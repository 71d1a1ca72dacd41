"""python with_analysis.py WORK FILE: Polars' statistics, and scikit-learn's k-means and SVM.

Only the work itself is timed, not loading or preparing the table.
"""

import sys
from time import perf_counter
from typing import Any

import numpy as np
import polars as pl
import polars.selectors as columns
import work


def describe(table: pl.DataFrame) -> None:
    numbers = ["mean", "std", "min", "median", "max"]
    started = perf_counter()
    found = table.select(
        pl.all().count().name.suffix(" count"),
        pl.all().drop_nulls().n_unique().name.suffix(" distinct"),
        *(getattr(columns.numeric(), name)().name.suffix(f" {name}") for name in numbers),
    )
    seconds = perf_counter() - started
    work.report(work.checksum(found.row(0)), seconds)


def correlate(table: pl.DataFrame) -> None:
    """DataFrame.corr's matrix products, extended to gaps. pl.corr for each pair is far slower."""
    started = perf_counter()
    numbers = table.select(columns.numeric())
    values = numbers.select(pl.all() - pl.all().mean()).fill_null(0).to_numpy()
    present = numbers.select(pl.all().is_not_null().cast(pl.Float64)).to_numpy()
    count, sums = present.T @ present, values.T @ present
    spreads = np.square(values).T @ present - sums**2 / count
    matrix = (values.T @ values - sums * sums.T / count) / np.sqrt(spreads * spreads.T)
    seconds = perf_counter() - started
    work.report(work.checksum(matrix[np.tril_indices_from(matrix, -1)]), seconds)


def prepare(table: pl.DataFrame) -> tuple[Any, Any, int]:
    """Standardised features without each category's rarest level, the label, and the cut."""
    cut = round(len(table) * work.TRAINING_SHARE)
    rest = table.drop("id", "label").with_columns(
        columns.float().fill_null(columns.float().head(cut).mean()), columns.string().fill_null("")
    )
    rarest = [
        f"{text.name}_{text.head(cut).value_counts(sort=True)[-1, 0]}"
        for text in rest.select(columns.string())
    ]
    features = rest.to_dummies(columns.string()).drop(rarest).to_numpy(order="c", writable=True)
    features -= features[:cut].mean(axis=0)
    features /= features[:cut].std(axis=0, ddof=1)
    return features, table["label"].to_numpy(), cut


def k_means(table: pl.DataFrame) -> None:
    from sklearn.cluster import KMeans

    features, _, cut = prepare(table)
    started = perf_counter()
    model = KMeans(work.CLUSTERS, max_iter=work.CLUSTER_ITERATIONS, random_state=0)
    model.fit(features[:cut])
    work.report(model.inertia_ / cut, perf_counter() - started)


def svm(table: pl.DataFrame) -> None:
    """The same objective by averaged gradient descent. LinearSVC is far slower."""
    from sklearn.linear_model import SGDClassifier
    from sklearn.metrics import roc_auc_score

    features, label, cut = prepare(table)
    started = perf_counter()
    model = SGDClassifier(
        alpha=work.LOAN_PENALTY, class_weight="balanced", average=cut, random_state=0
    )
    model.fit(features[:cut], label[:cut])
    seconds = perf_counter() - started
    work.report(roc_auc_score(label[cut:], model.decision_function(features[cut:])), seconds)


WORKS = {"describe": describe, "correlate": correlate, "k-means": k_means, "svm": svm}

if __name__ == "__main__":
    WORKS[sys.argv[1]](pl.read_csv(sys.argv[2]))
