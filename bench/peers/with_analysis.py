"""python with_analysis.py WORK FILE: Polars' statistics, and scikit-learn's k-means and SVM.

Only the work itself is timed, not loading or preparing the table.
"""

import sys
from itertools import combinations
from time import perf_counter
from typing import Any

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
    """DataFrame.corr has no answer for columns with gaps, so each pair is asked for."""
    pairs = combinations(table.select(columns.numeric()).columns, 2)
    started = perf_counter()
    found = table.select(pl.corr(a, b).alias(f"{a} {b}") for a, b in pairs)
    seconds = perf_counter() - started
    work.report(work.checksum(found.row(0)), seconds)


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
    """With its default, the squared hinge, which it fits much faster than the hinge itself."""
    from sklearn.metrics import roc_auc_score
    from sklearn.svm import LinearSVC

    features, label, cut = prepare(table)
    started = perf_counter()
    model = LinearSVC(C=1 / (work.LOAN_PENALTY * cut), class_weight="balanced")
    model.fit(features[:cut], label[:cut])
    seconds = perf_counter() - started
    work.report(roc_auc_score(label[cut:], model.decision_function(features[cut:])), seconds)


WORKS = {"describe": describe, "correlate": correlate, "k-means": k_means, "svm": svm}

if __name__ == "__main__":
    WORKS[sys.argv[1]](pl.read_csv(sys.argv[2]))
