"""Training MLlib's learners on labels of any type and columns of any name."""

from typing import Any

from pyspark.ml import Estimator, PipelineModel
from pyspark.ml.functions import vector_to_array
from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F

from .constants import (
    CLASS_PAIRS,
    MAX_INTEGER_CLASSES,
    PREDICTION_COLUMN,
    PROBABILITY_COLUMN,
    SHARES_COLUMN,
)
from .rows import class_sizes, map_classes
from .stages import Configurable, DataError, Step, WithColumns, get_column, quote_name


def is_regression_label(table: DataFrame, label: str) -> bool:
    """Whether a label is for regression: a number, or an integer with many distinct values."""
    field = table.schema[label]
    if field.dataType.typeName() == "long" or field.metadata.get("wasInteger"):
        values = table.select(get_column(label)).distinct().limit(MAX_INTEGER_CLASSES + 1)
        return values.count() > MAX_INTEGER_CLASSES
    return field.dataType.typeName() == "double" and "ml_attr" not in field.metadata


class Learner(Configurable, Estimator[PipelineModel]):
    """Lets an MLlib learner read boolean columns, and columns of any name."""

    defaults: dict[str, Any] = {
        "learner": None,
        "featuresCol": "features",
        "labelCol": None,
        "weightCol": None,
    }

    def copy(self, extra: Any = None) -> Any:
        clone = super().copy(extra)
        return clone._set(learner=clone["learner"].copy(extra))

    def fit_on(self, learner: Any, dataset: DataFrame, label: Column, **outputs: str) -> Any:
        weight = get_column(self["weightCol"]).cast("double") if self["weightCol"] else F.lit(1.0)
        rows = dataset.select(
            get_column(self["featuresCol"]).alias("_features"), label, weight.alias("_weight")
        )
        columns = {"featuresCol": "_features", "labelCol": "_label", **outputs}
        columns.update({"weightCol": "_weight"} if self["weightCol"] else {})
        return learner.fit(
            rows,
            {
                learner.getParam(name): column
                for name, column in columns.items()
                if learner.hasParam(name)
            },
        )

    def with_features(self, *stages: Any) -> PipelineModel:
        return PipelineModel(
            [WithColumns(columns={"_features": quote_name(self["featuresCol"])}), *stages]
        )

    def fit_numbers(self, learner: Any, dataset: DataFrame) -> PipelineModel:
        label = get_column(self["labelCol"]).cast("double") if self["labelCol"] else F.lit(0.0)
        return self.with_features(
            self.fit_on(learner, dataset, label.alias("_label"), predictionCol=PREDICTION_COLUMN)
        )

    def _fit(self, dataset: DataFrame) -> PipelineModel:
        return self.fit_numbers(self["learner"], dataset)


class ClassDecision(Step):
    """Adds _probability (one for each class) and _prediction (a value of the label)."""

    defaults = {
        "classes": [],
        "values": [],
        "type": "",
        "metadata": {},
        "threshold": 0.5,
        "margins": 0,
        "scale": 1,
    }

    def _transform(self, dataset: DataFrame) -> DataFrame:
        margins = [
            vector_to_array(F.col(f"_raw{k}"))[1] * self["scale"] for k in range(self["margins"])
        ]
        odds = [1 / (1 + F.exp(-F.greatest(margin, F.lit(-700.0)))) for margin in margins]
        if not odds:
            shares = vector_to_array(F.col(SHARES_COLUMN))
        elif len(odds) == 1:
            shares = F.array(1 - odds[0], odds[0])
        else:
            shares = F.array(*(own / sum(odds[1:], odds[0]) for own in odds))
        found = F.col(PROBABILITY_COLUMN)
        position = (F.array_position(found, F.array_max(found)) - 1).cast("int")
        if len(self["classes"]) == 2:
            position = (found[1] > self["threshold"]).cast("int")
        value = F.get(F.lit(self["values"]), position).cast(self["type"])
        scored = dataset.select(
            "*", shares.alias(PROBABILITY_COLUMN, metadata={"classes": self["classes"]})
        )
        return scored.select("*", value.alias(PREDICTION_COLUMN, metadata=self["metadata"]))


class Classifier(Learner):
    """Trains an MLlib classifier on a label of any type, and predicts the label's own values.

    A learner that takes only two classes is trained for each class against the rest. An integer
    label with many distinct values goes to `orRegressor`, where one is given. `isClassifier`
    decides that instead, so that all folds do the same.
    """

    defaults = {
        **Learner.defaults,
        "positive": None,
        "threshold": 0.5,
        "orRegressor": None,
        "isClassifier": None,
    }

    def _fit(self, dataset: DataFrame) -> PipelineModel:
        learner, label = self["learner"], self["labelCol"]
        chosen = self["isClassifier"]
        if self["orRegressor"] and (
            is_regression_label(dataset, label) if chosen is None else not chosen
        ):
            given = {
                param.name: learner.getOrDefault(param)
                for param in learner.params
                if learner.isSet(param)
            }
            given.pop("impurity", None)
            return self.fit_numbers(self["orRegressor"](**given), dataset)
        values, names = self.find_classes(dataset)
        position = map_classes(label, values, range(len(values)))
        scale = {"GBTClassifier": 2, "LinearSVC": 1}.get(type(learner).__name__)
        targets = [(position, len(names), "")]
        if scale:
            owns = [1] if len(names) == 2 else range(len(names))
            targets = [
                ((position == own).cast("double"), 2, f"_raw{k}") for k, own in enumerate(owns)
            ]
        models = []
        for target, classes, raw in targets:
            nominal = target.alias(
                "_label", metadata={"ml_attr": {"type": "nominal", "num_vals": classes}}
            )
            outputs = {
                "predictionCol": "",
                "rawPredictionCol": raw,
                "probabilityCol": "" if raw else SHARES_COLUMN,
            }
            models.append(self.fit_on(learner, dataset, nominal, **outputs))
        decision = ClassDecision(
            classes=names,
            values=[
                value.isoformat() if hasattr(value, "isoformat") else value for value in values
            ],
            type=dataset.schema[label].dataType.simpleString(),
            metadata=dataset.schema[label].metadata,
            threshold=self["threshold"],
            margins=len(models) if scale else 0,
            scale=scale or 1,
        )
        return self.with_features(*models, decision)

    def find_classes(self, dataset: DataFrame) -> tuple[list[Any], list[str]]:
        """The class values and names, ascending. With two classes, the positive one is second."""
        label, positive = self["labelCol"], self["positive"]
        values, sizes, names = class_sizes(dataset, label)
        if len(names) < 2:
            message = (
                f'The training rows have only {names} in "{label}". A classifier needs two classes.'
            )
            raise DataError("one-class" if names else "empty-table", message)
        if len(names) > 2:
            return values, names
        if positive is not None and positive not in names:
            raise DataError(
                "bad-parameter", f'The positive class "{positive}" is not one of {names}.'
            )
        words = [name.lower() for name in names]
        rarer = dataset.schema[label].metadata.get("rarerClass")
        is_rarer = rarer == names[0] if rarer in names else sizes[0] < sizes[1]
        is_first = words[::-1] in CLASS_PAIRS or (words not in CLASS_PAIRS and is_rarer)
        step = -1 if (is_first if positive is None else positive == names[0]) else 1
        return values[::step], names[::step]
