"""Reads what intervals and baselines are computed from. Only runs use these."""

from collections.abc import Callable
from typing import Any

from pyspark.sql import DataFrame
from pyspark.sql import functions as F

from ..helpers.constants import FOLD_COLUMN, PREDICTION_COLUMN, PROBABILITY_COLUMN
from ..helpers.rows import add_row_ids
from ..helpers.scoring import get_classes, regressor_metrics
from ..helpers.stages import as_text, get_column


def sample_predictions(
    table: DataFrame,
    share: float,
    scorers: list[Callable[[DataFrame], DataFrame]],
    labels: list[str],
) -> list[dict[str, Any]]:
    """For each model, the label and the scores of the same rows in the same order."""
    rows = add_row_ids(table.sample(float(share), seed=0) if share < 1 else table)
    # Without a checkpoint each model could get other rows, or other numbers for them.
    rows = rows.localCheckpoint() if len(scorers) > 1 else rows
    samples = []
    for score, label in zip(scorers, labels, strict=True):
        scored = score(rows)
        columns = [F.col(PROBABILITY_COLUMN)[k] for k in range(len(get_classes(scored)))]
        actual = as_text(scored, label) if columns else get_column(label).cast("double")
        columns = columns or [F.col(PREDICTION_COLUMN)]
        found = sorted(scored.select("_row", actual, *columns).collect())
        _, actuals, *scores = ([row[k] for row in found] for k in range(len(columns) + 2))
        samples.append({"actual": actuals, "scores": scores})
    return samples


def count_classes(rows: DataFrame, label: str) -> list[Any]:
    """Each class with its number of rows."""
    names = rows.select(as_text(rows, label).alias("name")).dropna()
    return [list(row) for row in names.groupBy("name").count().collect()]


def score_mean_baseline(rows: DataFrame, training: DataFrame, label: str) -> dict[str, Any]:
    """The metrics of giving every row the mean label of the training rows."""
    mean = training.agg(F.mean(get_column(label).cast("double"))).collect()[0][0]
    constant = rows.select(get_column(label), F.lit(mean).cast("double").alias(PREDICTION_COLUMN))
    return {"prediction": mean, "metrics": regressor_metrics(constant, label)}


def describe_folds(best: Any, folds: DataFrame, count: int, label: str) -> list[dict[str, Any]]:
    """For each fold, the classes of both its parts, or for numbers the baseline's metrics."""
    own = F.col(FOLD_COLUMN)
    is_forward = not folds.where(own < 0).isEmpty()
    found: list[dict[str, Any]] = []
    for fold in range(count):
        training = best.transform(folds.where(own < fold if is_forward else own != fold))
        tested = best.transform(folds.where(own == fold))
        if get_classes(tested):
            counts = [count_classes(rows, label) for rows in (tested, training)]
            found.append({"classes": counts})
        else:
            found.append(score_mean_baseline(tested, training, label))
    return found
