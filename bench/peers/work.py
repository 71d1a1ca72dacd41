"""What the sides of the benchmark agree on. It imports nothing heavy."""

import json
import math
from collections.abc import Iterable
from itertools import combinations

TRAINING_SHARE = 0.8
LOAN_PENALTY = 0.001
TREES, DEPTH, BINS, STEP = 100, 5, 32, 0.1
LEAVES, FINE_BINS, LEAF_ROWS, L2 = 31, 255, 20, 1
GRID_DEPTHS, GRID_BINS, GRID_TREES, GRID_FOLDS = [2, 4, 6], [20, 30], [10, 15], 5
CLUSTERS, CLUSTER_ITERATIONS = 8, 20

IRIS_COLUMNS = ["sepal_length", "sepal_width", "petal_length", "petal_width"]
IRIS_SUBSETS = [list(subset) for size in (2, 3, 4) for subset in combinations(IRIS_COLUMNS, size)]
IRIS_MIXES, IRIS_PENALTIES, IRIS_FOLDS = [0.0, 0.5, 1.0], [0.0, 0.01, 0.1, 0.5, 2.0], 4

CENSUS_NAMES = [
    "age",
    "workclass",
    "fnlwgt",
    "education",
    "education_num",
    "marital_status",
    "occupation",
    "relationship",
    "race",
    "sex",
    "capital_gain",
    "capital_loss",
    "hours_per_week",
    "native_country",
    "income",
]
CENSUS_TEXT = ["workclass", "occupation", "race", "sex"]
CENSUS_NUMBERS = ["age", "education_num", "capital_gain", "capital_loss"]


def checksum(figures: Iterable[float | None]) -> float:
    """One number that an error in any figure changes, however small that figure is."""
    return sum(math.asinh(figure) for figure in figures if figure is not None)


def report(score: float, seconds: float | None = None) -> None:
    """Without `seconds` the whole process is timed."""
    print(json.dumps({"score": float(score), "seconds": seconds}))
