"""Kindling's side of the benchmarks of Describe, Correlate, k-means and the SVM."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from peers import work
from pipelines import Node, evaluation, node, preparation


@dataclass
class Analysis:
    title: str
    peer: str
    nodes: Callable[[Path], list[Node]]
    """The one with the id "timed" is timed."""
    score: Callable[[Any], float]
    """From the nodes of the report."""
    tolerance: float


def explore(kind: str) -> Callable[[Path], list[Node]]:
    return lambda data: [preparation(data)[0], node("timed", kind, "load")]


def cluster(data: Path) -> list[Node]:
    sizes = {"k": work.CLUSTERS, "maxIter": work.CLUSTER_ITERATIONS}
    scale = node("scale", "standard-scaler", "assemble")
    return [*preparation(data), scale, node("timed", "k-means", "scale", **sizes)]


def separate(data: Path) -> list[Node]:
    weights = node("weights", "class-weights", "assemble", method="balanced")
    model = node("timed", "linear-svm", "weights", weight="weight", regParam=work.LOAN_PENALTY)
    test = {**evaluation(), "inputs": {"model": "timed", "table": "split.test"}}
    return [*preparation(data), weights, model, test]


def score_summaries(nodes: Any) -> float:
    summaries = nodes["timed"]["result"]["columns"].values()
    return work.checksum(
        figure for own in summaries for name, figure in own.items() if name != "missing"
    )


def score_correlations(nodes: Any) -> float:
    rows = nodes["timed"]["result"]["matrix"].values()
    return work.checksum(r for count, row in enumerate(rows) for r in list(row.values())[:count])


def score_clusters(nodes: Any) -> float:
    result = nodes["timed"]["result"]
    return float(result["trainingCost"] / sum(result["sizes"]))


def score_ranking(nodes: Any) -> float:
    return float(nodes["test"]["result"]["metrics"]["areaUnderROC"])


ANALYSES = {
    "describe": Analysis("Describe", "Polars", explore("describe"), score_summaries, 1e-6),
    "correlate": Analysis(
        "Correlate", "Polars, NumPy", explore("correlate"), score_correlations, 1e-6
    ),
    # The sides start from other centres, and so end in other local optima.
    "k-means": Analysis("K-means, fit only", "scikit-learn", cluster, score_clusters, 3),
    "svm": Analysis("Linear SVM, fit only", "scikit-learn", separate, score_ranking, 0.002),
}
