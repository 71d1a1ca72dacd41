"""Scoring rows with a model and its recipe, and measuring how well it did."""

import math
from typing import Any

import numpy as np
from pyspark.ml import PipelineModel
from pyspark.ml.evaluation import BinaryClassificationEvaluator
from pyspark.sql import DataFrame
from pyspark.sql import functions as F

from .constants import MIN_PROBABILITY, PREDICTION_COLUMN, PROBABILITY_COLUMN
from .rows import require_label
from .stages import DataError, as_text, get_column, get_levels, put_columns


def score_rows(recipe: PipelineModel, table: DataFrame) -> DataFrame:
    """The table as it is, with the model's _prediction and, for a classifier, its _probability."""
    scored = recipe.transform(
        table.withColumn("_original", F.struct(*map(get_column, table.columns)))
    )
    outputs = [name for name in (PREDICTION_COLUMN, PROBABILITY_COLUMN) if name in scored.columns]
    return scored.select("_original.*", *outputs)


def get_classes(scores: DataFrame) -> list[str]:
    """The class of each probability. With two classes, the second is the positive one."""
    return (
        list(scores.schema[PROBABILITY_COLUMN].metadata["classes"])
        if PROBABILITY_COLUMN in scores.columns
        else []
    )


def with_predictions(scores: DataFrame, label: str | None = None) -> DataFrame:
    """Adds prediction, probability_CLASS and an index's prediction_text, but keeps the label."""
    outputs = {"prediction": F.col(PREDICTION_COLUMN)}
    if dict(scores.dtypes)[PREDICTION_COLUMN] == "int":
        outputs["prediction"] = F.col(PREDICTION_COLUMN).cast("long")
    for position, name in enumerate(get_classes(scores)):
        outputs[f"probability_{name}"] = F.col(PROBABILITY_COLUMN)[position]
    if get_levels(scores, PREDICTION_COLUMN):
        outputs["prediction_text"] = as_text(scores, PREDICTION_COLUMN)
    outputs = {f"{name}_2" if name == label else name: output for name, output in outputs.items()}
    return put_columns(scores, outputs).drop(PREDICTION_COLUMN, PROBABILITY_COLUMN)


def count_confusion(scores: DataFrame, label: str) -> tuple[list[str], Any, float]:
    """The actual classes, the counts by actual and predicted class, and the total log loss."""
    classes = get_classes(scores)
    actual = as_text(scores, label)
    given = F.get(
        F.col(PROBABILITY_COLUMN), (F.array_position(F.lit(classes), actual) - 1).cast("int")
    )
    loss = -F.log(F.least(F.lit(1 - MIN_PROBABILITY), F.greatest(F.lit(MIN_PROBABILITY), given)))
    pairs = scores.groupBy(
        actual.alias("actual"), as_text(scores, PREDICTION_COLUMN).alias("predicted")
    )
    found = pairs.agg(F.count("*").alias("rows"), F.sum(loss).alias("loss")).take(100_000)
    require_label(label, sum(row.rows for row in found if row.actual is None))
    names = classes + sorted({row.actual for row in found} - set(classes))
    counts = np.zeros((len(names), len(classes)), dtype=int)
    for row in found:
        counts[names.index(row.actual), classes.index(row.predicted)] = row.rows
    return names, counts, sum(row.loss for row in found)


def safe_divide(part: float, whole: float) -> float | None:
    return float(part / whole) if whole > 0 else None


def compute_class_rates(counts: Any, position: int) -> dict[str, float | None]:
    """Precision, recall, specificity and F1 of one class against the rest."""
    is_predictable = position < counts.shape[1]
    hits = counts[position, position] if is_predictable else 0
    flagged = counts[:, position].sum() if is_predictable else 0
    actual = counts[position].sum()
    others = counts.sum() - actual
    return {
        "precision": safe_divide(hits, flagged),
        "recall": safe_divide(hits, actual),
        "specificity": safe_divide(others - (flagged - hits), others),
        "f1": safe_divide(2 * hits, actual + flagged),
    }


def compute_area(scores: DataFrame, label: str, metric: str, counts: Any) -> float | None:
    """The exact area under a curve. Over two classes: one against the rest, weighted by size."""
    classes, sizes = get_classes(scores), counts.sum(axis=1)
    evaluator = BinaryClassificationEvaluator(rawPredictionCol="score", numBins=0)
    total, rows = 0.0, 0
    for position in [1] if len(classes) == 2 else range(len(classes)):
        if 0 < sizes[position] < sizes.sum():
            is_own = (as_text(scores, label) == classes[position]).cast("double")
            pairs = scores.select(
                F.col(PROBABILITY_COLUMN)[position].alias("score"), is_own.alias("label")
            )
            total += evaluator.evaluate(pairs, {evaluator.metricName: metric}) * sizes[position]
            rows += sizes[position]
    return safe_divide(total, rows)


def classifier_metrics(scores: DataFrame, label: str, only: str | None = None) -> dict[str, Any]:
    """Rates are those of the positive class, or with more than two classes a weighted mean."""
    if not get_classes(scores):
        raise DataError("wrong-model", "This model predicts numbers. Use Evaluate regressor.")
    names, counts, loss = count_confusion(scores, label)
    rows, sizes = counts.sum(), counts.sum(axis=1)
    rates = [compute_class_rates(counts, position) for position in range(len(names))]
    metrics = {"accuracy": safe_divide(np.trace(counts), rows), **rates[1]}
    for name in rates[0] if counts.shape[1] > 2 else []:
        metrics[name] = safe_divide(sizes @ [own[name] or 0 for own in rates], rows)
    if counts.shape[1] > 2 and np.count_nonzero(sizes) < 2:
        metrics["specificity"] = None
    for name in ("areaUnderROC", "areaUnderPR"):
        if only in (None, name):
            metrics[name] = compute_area(scores, label, name, counts)
    return {**metrics, "logLoss": safe_divide(loss, rows)}


def regressor_metrics(scores: DataFrame, label: str) -> dict[str, Any]:
    """RegressionEvaluator's metrics, in one pass."""
    if get_classes(scores):
        raise DataError("wrong-model", "This model predicts classes. Use Evaluate classifier.")
    actual, predicted = get_column(label).cast("double"), F.col(PREDICTION_COLUMN)
    mse, spread = F.mean((actual - predicted) ** 2), F.var_pop(actual)
    found = scores.agg(
        F.count_if(actual.isNull()).alias("missing"),
        F.sqrt(mse).alias("rmse"),
        mse.alias("mse"),
        F.mean(F.abs(actual - predicted)).alias("mae"),
        F.when(F.min(actual) < F.max(actual), 1 - F.try_divide(mse, spread)).alias("r2"),
        (F.var_pop(predicted) + F.mean(predicted - actual) ** 2).alias("var"),
    )
    metrics = found.collect()[0].asDict()
    require_label(label, metrics.pop("missing"))
    return {
        name: value if value is not None and math.isfinite(value) else None
        for name, value in metrics.items()
    }


def compute_metrics(scores: DataFrame, label: str, only: str | None = None) -> dict[str, Any]:
    metrics = (
        classifier_metrics(scores, label, only)
        if get_classes(scores)
        else regressor_metrics(scores, label)
    )
    if only and only not in metrics:
        raise DataError("bad-parameter", f"The metric {only} does not apply to this kind of model.")
    return metrics


def is_larger_better(metric: str) -> bool:
    return metric not in ("logLoss", "rmse", "mse", "mae")


def choose_main_metric(scores: DataFrame) -> str:
    return {0: "r2", 2: "areaUnderROC"}.get(len(get_classes(scores)), "accuracy")
