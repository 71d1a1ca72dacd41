"""Measuring how well clusters are separated."""

from typing import Any

from pyspark.ml.functions import vector_to_array
from pyspark.ml.stat import Summarizer
from pyspark.sql import DataFrame
from pyspark.sql import functions as F

from .constants import PREDICTION_COLUMN
from .scoring import safe_divide
from .stages import get_column


def cluster_quality(rows: DataFrame, features: str) -> dict[str, Any]:
    """ClusteringEvaluator's silhouette, and that of each cluster with its size."""
    vector = get_column(features)
    summary = Summarizer.metrics("mean", "variance", "count").summary(vector)
    found = dict(map(tuple, rows.groupBy(PREDICTION_COLUMN).agg(summary).collect()))
    own, nearest = F.when(F.lit(False), 0.0), []
    for cluster, moments in found.items():
        size, center = moments["count"], F.lit(moments["mean"].toArray().tolist())
        gaps = F.zip_with(vector_to_array(vector), center, lambda x, c: (x - c) ** 2)
        spread = float(moments["variance"].toArray().sum()) * (size - 1) / size
        distance = F.aggregate(gaps, F.lit(spread), lambda total, gap: total + gap)
        is_own = F.col(PREDICTION_COLUMN) == cluster
        own = own.when(is_own, F.try_divide(distance * size, F.lit(size - 1)))
        nearest.append(F.when(~is_own, distance))
    other = F.array_min(F.array(*nearest)) if nearest else own
    silhouette = F.coalesce(F.try_divide(other - own, F.greatest(other, own)), F.lit(0.0))
    means = dict(map(tuple, rows.groupBy(PREDICTION_COLUMN).agg(F.mean(silhouette)).collect()))
    clusters = [
        {
            "rows": found[k]["count"] if k in found else 0,
            "silhouette": means.get(k) if len(found) > 1 else None,
        }
        for k in range(max(found, default=-1) + 1)
    ]
    total = sum(means[k] * found[k]["count"] for k in found)
    overall = safe_divide(total, sum(moments["count"] for moments in found.values()))
    if len(found) < 2:
        return {"silhouette": None, "variance": None, "clusters": clusters}
    variance = rows.agg(F.var_samp(silhouette)).collect()[0][0]
    return {"silhouette": overall, "variance": variance, "clusters": clusters}
