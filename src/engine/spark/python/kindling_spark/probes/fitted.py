"""Reads the results of fitted stages and their scores. Only runs use these."""

from collections.abc import Callable
from typing import Any

import numpy as np
from pyspark.ml.functions import array_to_vector, vector_to_array
from pyspark.ml.stat import Correlation, Summarizer
from pyspark.ml.tuning import CrossValidator
from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F

from ..helpers.constants import PREDICTION_COLUMN, PROBABILITY_COLUMN
from ..helpers.scoring import get_classes
from ..helpers.stages import as_text, flatten_stages, get_column
from ..helpers.tuning import Scorer

MAX_INFERENCE_SLOTS = 500


def get_stage_settings(model: Any, kind: str) -> list[dict[str, Any]]:
    """The parameters of each of a model's stages of that class."""
    stages = [stage for stage in flatten_stages(model) if type(stage).__name__ == kind]
    return [{name: stage[name] for name in stage.defaults} for stage in stages]


def get_stage_attributes(model: Any, *names: str) -> list[dict[str, Any]]:
    """The named attributes of each stage that has the first one."""
    stages = [stage for stage in flatten_stages(model) if hasattr(type(stage), names[0])]
    return [{name: getattr(stage, name) for name in names} for stage in stages]


def score_training_rows(
    model: Any, table: DataFrame, features: str, weight: str | None
) -> DataFrame:
    weights = get_column(weight).cast("double") if weight else F.lit(1.0)
    return model.transform(table).withColumns(
        {"_features": get_column(features), "_weight": weights}
    )


def summarize_slots(rows: DataFrame) -> dict[str, Any]:
    summary = Summarizer.metrics("mean", "variance", "count").summary(
        F.col("_features"), F.col("_weight")
    )
    moments: dict[str, Any] = rows.agg(summary).collect()[0][0].asDict()
    return moments


def compute_gram_matrix(rows: DataFrame, centers: Any, weight: Column) -> Any:
    """The weighted sums of products of the centred slots, and of a constant after them."""
    slots = F.zip_with(
        vector_to_array(F.col("_features")), F.lit(centers.tolist()), lambda x, c: x - c
    )
    rooted = rows.select(
        F.concat(slots, F.array(F.lit(1.0))).alias("x"), F.sqrt(weight).alias("root")
    )
    scaled = rooted.select(
        array_to_vector(F.transform("x", lambda x: x * F.col("root"))).alias("x")
    ).cache()
    summary = Summarizer.metrics("mean", "std", "count").summary(F.col("x"))
    moments = scaled.agg(summary).collect()[0][0]
    correlation = np.nan_to_num(Correlation.corr(scaled, "x").collect()[0][0].toArray())
    scaled.unpersist()
    mean, std, count = moments["mean"].toArray(), moments["std"].toArray(), moments["count"]
    return correlation * np.outer(std, std) * (count - 1) + np.outer(mean, mean) * count


def linear_inference(rows: DataFrame, label: str, has_intercept: bool) -> dict[str, Any]:
    """The collinear slots or, if there are none, the standard errors (the intercept's last)."""
    moments = summarize_slots(rows)
    mean, varies = moments["mean"].toArray(), moments["variance"].toArray() > 0
    if len(mean) > MAX_INFERENCE_SLOTS or moments["count"] < 2:
        return {"collinear": []}
    is_logistic = bool(get_classes(rows))
    share = F.col(PROBABILITY_COLUMN)[1]
    centers = mean * has_intercept
    gram = compute_gram_matrix(
        rows, centers, F.col("_weight") * (share * (1 - share) if is_logistic else 1)
    )
    used = np.flatnonzero(
        np.append(varies | (not has_intercept), has_intercept) & (np.diag(gram) > 0)
    )
    sizes = np.outer(*[np.sqrt(np.diag(gram)[used])] * 2)
    unit = gram[np.ix_(used, used)] / sizes
    eigenvalues, eigenvectors = np.linalg.eigh(unit)
    dependent = used[(np.abs(eigenvectors[:, eigenvalues < 1e-11]) > 1e-5).any(axis=1)]
    freedom = moments["count"] - len(used)
    if len(dependent) or freedom < 1:
        return {"collinear": dependent[dependent < len(mean)]}
    covariance = np.zeros_like(gram)
    covariance[np.ix_(used, used)] = np.linalg.inv(unit) / sizes
    if not is_logistic:
        residual = get_column(label).cast("double") - F.col(PREDICTION_COLUMN)
        covariance *= rows.agg(F.sum(F.col("_weight") * residual**2)).collect()[0][0] / freedom
    shift = np.append(-centers, 1)
    variances = np.append(np.diag(covariance)[:-1], shift @ covariance @ shift)
    errors = [
        np.sqrt(variance) if slot in used else None for slot, variance in enumerate(variances)
    ]
    return {
        "collinear": [],
        "inference": {"standardErrors": errors, **({} if is_logistic else {"freedom": freedom})},
    }


def objective_history(model: Any) -> list[float]:
    """The loss at each iteration, of the first learner that keeps it."""
    for stage in flatten_stages(model):
        if getattr(stage, "hasSummary", False):
            summary = stage.summary() if callable(stage.summary) else stage.summary
            return list(summary.objectiveHistory)
    return []


def score_bins(scores: DataFrame, label: str) -> list[Any]:
    """For each class, how many rows of each actual class have about each probability."""
    cells = scores.select(as_text(scores, label).alias("actual"), F.posexplode(PROBABILITY_COLUMN))
    classes = len(get_classes(scores))
    steps = max(100, 10_000 // (classes - 1) ** 2)
    if classes == 2:
        cells = cells.where("pos = 1")
    bins = cells.groupBy("pos", (F.ceil(F.col("col") * steps) / steps).alias("score"), "actual")
    return bins.count().orderBy(F.desc("score")).collect()


class SearchWatch:
    """Reports a search's progress, and keeps the score of each fold, which CrossValidator drops."""

    folds: list[list[float]] = []
    evaluate = Scorer._evaluate

    @classmethod
    def start(cls, total: int, report: Callable[..., None]) -> None:
        validator: Any = CrossValidator
        scorer: Any = Scorer
        summarise = getattr(validator, "summarise_folds", validator._gen_avg_and_std_metrics)
        done: list[float] = []

        def evaluate(self: Scorer, dataset: DataFrame) -> float:
            score = cls.evaluate(self, dataset)
            done.append(score)
            report(work=len(done) / total)
            return score

        def remember(folds: list[list[float]]) -> Any:
            cls.folds = folds
            return summarise(folds)

        scorer._evaluate = evaluate
        validator.summarise_folds = staticmethod(summarise)
        validator._gen_avg_and_std_metrics = staticmethod(remember)
        report(work=0)

    @classmethod
    def findings(cls, search: Any) -> dict[str, Any]:
        """The scores by candidate and then by fold, and which candidate won."""
        scorer = search.getEvaluator()
        folds = [
            [None if score == 0 and np.signbit(score) else score for score in own]
            for own in np.array(cls.folds).T
        ]
        best = (np.argmax if scorer.isLargerBetter() else np.argmin)(search.avgMetrics)
        return {"metric": scorer["metricName"], "best": best, "folds": folds}


def cluster_summary(model: Any, rows: DataFrame) -> dict[str, Any]:
    [fit] = [stage for stage in flatten_stages(model) if hasattr(stage, "clusterCenters")]
    centers = fit.clusterCenters()
    sizes = dict(map(tuple, rows.groupBy(PREDICTION_COLUMN).sum("_weight").collect()))
    costs = [fit.summary.trainingCost]
    return {
        "centers": centers,
        "sizes": [sizes.get(k, 0) for k in range(len(centers))],
        "costs": costs,
    }
