"""Ranking models, and the columns that a model relies on."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from pyspark.sql import Column, DataFrame, Window
from pyspark.sql import functions as F

from .scoring import choose_main_metric, compute_metrics, get_classes, is_larger_better
from .stages import get_column, put_columns


def create_small_table(like: DataFrame, rows: list[Any], names: list[str]) -> DataFrame:
    """A column of text and then numbers. Unlike createDataFrame it needs no Python on workers."""
    kinds = ["string", *["double"] * (len(names) - 1)]
    cells = [zip(row, kinds, names, strict=True) for row in rows]
    structs = [
        F.struct(*(F.lit(value).cast(kind).alias(name) for value, kind, name in row))
        for row in cells
    ]
    return like.sparkSession.range(1, numPartitions=1).select(F.inline(F.array(*structs)))


def rank_models(
    scores: dict[str, DataFrame], label: str | dict[str, str], metric: str | None = None
) -> DataFrame:
    """One row of metrics for each model, the best first. The label may be given by model."""
    labels = dict.fromkeys(scores, label) if isinstance(label, str) else label
    first = next(iter(scores.values()))
    metric = metric or choose_main_metric(first)
    names = ["r2", "rmse", "mae", "mse", "var"]
    if get_classes(first):
        names = [
            "areaUnderROC",
            "areaUnderPR",
            "accuracy",
            "precision",
            "recall",
            "specificity",
            "f1",
            "logLoss",
        ]
    found = {model: compute_metrics(rows, labels[model]) for model, rows in scores.items()}
    sign = -1 if is_larger_better(metric) else 1
    order = sorted(
        found,
        key=lambda model: math.inf if found[model][metric] is None else sign * found[model][metric],
    )
    rows = [(model, *(found[model][name] for name in names)) for model in order]
    return create_small_table(first, rows, ["model", *names])


def permutation_scores(
    scored: Callable[[DataFrame], DataFrame],
    table: DataFrame,
    label: str,
    columns: list[str],
    metric: str | None,
    repeats: int,
    maxRows: int,
    seed: int,
) -> dict[str, Any]:
    """The metric on a sample of the rows as they are, and with each column shuffled in turn."""

    def place(draw: int) -> Column:
        return F.row_number().over(Window.orderBy(F.xxhash64("_row", F.lit(seed + draw))))

    rows = (
        table.orderBy(F.rand(seed))
        .limit(maxRows)
        .withColumn("_row", F.monotonically_increasing_id())
    )
    rows = rows.withColumn("_rank", place(0)).cache()
    chosen = metric or choose_main_metric(scored(rows))
    shuffled: dict[str, list[float | None]] = {name: [] for name in columns}
    for name in columns:
        for repeat in range(repeats):
            others = rows.select(get_column(name).alias("_key"), place(repeat + 1).alias("_rank"))
            mixed = put_columns(rows.join(others, "_rank"), {name: F.col("_key")}).drop("_key")
            shuffled[name].append(compute_metrics(scored(mixed), label, chosen)[chosen])
    score = compute_metrics(scored(rows), label, chosen)[chosen]
    return {
        "metric": chosen,
        "score": score,
        "rows": rows.count(),
        "shuffled": list(shuffled.items()),
    }


def importance_table(table: DataFrame, found: dict[str, Any]) -> DataFrame:
    """How much worse the metric gets without each column, the most important first."""
    sign = 1 if is_larger_better(found["metric"]) else -1
    rows: list[tuple[str, float | None, float | None]] = []
    for name, scores in found["shuffled"]:
        drops = [
            sign * (found["score"] - score)
            for score in scores
            if None not in (score, found["score"])
        ]
        rows.append(
            (name, float(np.mean(drops)), float(np.std(drops))) if drops else (name, None, None)
        )
    rows.sort(key=lambda row: -(row[1] or 0))
    return create_small_table(table, rows, ["column", "importance", "std"])
