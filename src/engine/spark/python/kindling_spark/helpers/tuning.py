"""What CrossValidator needs to refit and score a chain."""

from collections.abc import Callable, Iterator
from threading import Lock
from typing import Any

from pyspark.ml import Estimator, Pipeline, PipelineModel, Transformer
from pyspark.ml.evaluation import Evaluator
from pyspark.sql import DataFrame
from pyspark.sql import functions as F

from .constants import PROBABILITY_COLUMN
from .scoring import compute_metrics, get_classes, is_larger_better
from .stages import Configurable, put_columns


def is_classifier(model: Transformer, table: DataFrame) -> bool:
    return bool(get_classes(model.transform(table)))


def is_multiclass(model: Transformer, table: DataFrame) -> bool:
    return len(get_classes(model.transform(table))) > 2


def choose_tuning_metric(model: Transformer, table: DataFrame) -> str:
    return {0: "rmse", 2: "areaUnderROC"}.get(len(get_classes(model.transform(table))), "f1")


class Scorer(Configurable, Evaluator):
    """An evaluator for any classification or regression metric."""

    defaults = {"labelCol": "label", "metricName": "areaUnderROC", "isMulticlass": False}

    def _evaluate(self, dataset: DataFrame) -> float:
        if self["isMulticlass"] and len(classes := get_classes(dataset)) == 2:
            # A fold that is left with two of many classes must still average over them.
            padded = F.array_append(PROBABILITY_COLUMN, F.lit(0.0))
            marked = padded.alias(PROBABILITY_COLUMN, metadata={"classes": [*classes, "\0"]})
            dataset = put_columns(dataset, {PROBABILITY_COLUMN: marked})
        score = compute_metrics(dataset, self["labelCol"], self["metricName"])[self["metricName"]]
        # NaN would win the search. Minus zero adds nothing, and marks the score as undefined.
        return -0.0 if score is None else score + 0.0

    def isLargerBetter(self) -> bool:
        return is_larger_better(self["metricName"])


class TableStepModel(Transformer):
    def __init__(self, change: Callable[[DataFrame], DataFrame], only: DataFrame | None) -> None:
        super().__init__()
        self.change, self.only = change, only

    def _transform(self, dataset: DataFrame) -> DataFrame:
        return self.change(dataset) if self.only is None or dataset is self.only else dataset


class TableStep(Configurable, Estimator[TableStepModel]):
    """Wraps a function as a stage. With `trainingOnly` it changes only the rows it is fitted on."""

    defaults = {"change": None, "trainingOnly": False}

    def _fit(self, dataset: DataFrame) -> TableStepModel:
        return TableStepModel(self["change"], dataset if self["trainingOnly"] else None)


class SharingPipeline(Pipeline):
    """In each fold, candidates that differ only in the last stage share the fit of the others."""

    def fitMultiple(self, dataset: DataFrame, paramMaps: Any) -> Iterator[tuple[int, Any]]:
        last = self.getStages()[-1]
        own = {last.uid, last["learner"].uid} if last.hasParam("learner") else {last.uid}
        prepared: dict[str, tuple[list[Any], DataFrame]] = {}
        lock = Lock()

        def fit(index: int) -> tuple[int, PipelineModel]:
            *steps, learner = self.copy(paramMaps[index]).getStages()
            key = repr(
                [value for param, value in paramMaps[index].items() if param.parent not in own]
            )
            with lock:
                if key not in prepared:
                    fitted, rows = [], dataset
                    for step in steps:
                        fitted.append(step.fit(rows) if isinstance(step, Estimator) else step)
                        rows = fitted[-1].transform(rows)
                    prepared[key] = fitted, rows
            fitted, rows = prepared[key]
            return index, PipelineModel([*fitted, learner.fit(rows)])

        # CrossValidator's threads all read from this at once, which a generator does not allow.
        return map(fit, range(len(paramMaps)))
