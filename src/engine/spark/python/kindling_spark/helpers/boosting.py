"""Boosted trees, through XGBoost's estimators for Spark."""

from importlib import import_module
from typing import Any

from pyspark.ml import Estimator
from pyspark.sql import DataFrame
from pyspark.sql import functions as F

from .stages import Configurable, DataError, get_column


class BoostedTrees(Configurable, Estimator[Any]):
    """Trains XGBoost with Kindling's settings. A nominal label makes it a classifier.

    Early stopping holds out a random fifth of the rows, and then trains on all of them.
    """

    defaults: dict[str, Any] = {
        "featuresCol": "features",
        "labelCol": "label",
        "weightCol": None,
        "predictionCol": "prediction",
        "rawPredictionCol": "",
        "probabilityCol": "",
        "loss": None,
        "quantile": 0.9,
        "tweediePower": 1.5,
        "rounds": 2000,
        "earlyStopping": True,
        "patience": 50,
        "learningRate": 0.05,
        "maxLeaves": 31,
        "maxDepth": 30,
        "minRowsPerLeaf": None,
        "l2": 1,
        "rowShare": 1,
        "columnShare": 1,
        "maxBins": 255,
        "seed": 42,
    }

    def choose_objective(self, dataset: DataFrame) -> dict[str, Any]:
        loss = self["loss"] or "squared"
        is_negative = get_column(self["labelCol"]) < 0
        if loss in ("poisson", "tweedie") and not dataset.where(is_negative).isEmpty():
            raise DataError("bad-parameter", f"The {loss} loss takes no negative labels.")
        objectives: dict[str, dict[str, Any]] = {
            "squared": {"objective": "reg:squarederror"},
            "absolute": {"objective": "reg:absoluteerror"},
            "quantile": {"objective": "reg:quantileerror", "quantile_alpha": self["quantile"]},
            "poisson": {"objective": "count:poisson"},
            "tweedie": {"objective": "reg:tweedie", "tweedie_variance_power": self["tweediePower"]},
        }
        return objectives[loss]

    def translate_settings(self, dataset: DataFrame, classes: int) -> dict[str, Any]:
        rows = dataset.count()
        leaf_rows = self["minRowsPerLeaf"] or min(20, -(-rows // 20))
        workers = min(dataset.sparkSession.sparkContext.defaultParallelism, 1 + rows // 1_000_000)
        return {
            "features_col": self["featuresCol"],
            "label_col": self["labelCol"],
            "prediction_col": self["predictionCol"],
            **({"weight_col": self["weightCol"]} if self["weightCol"] else {}),
            "num_workers": workers,
            "tree_method": "hist",
            "grow_policy": "lossguide",
            "learning_rate": self["learningRate"],
            "max_leaves": self["maxLeaves"],
            "max_depth": self["maxDepth"],
            # XGBoost limits a leaf's hessian, of which a classifier's row has about a twentieth.
            "min_child_weight": leaf_rows / 20 if classes else leaf_rows,
            "reg_lambda": self["l2"],
            "subsample": self["rowShare"],
            "colsample_bynode": self["columnShare"],
            "max_bin": self["maxBins"],
            "random_state": self["seed"],
        }

    def _fit(self, dataset: DataFrame) -> Any:
        xgboost = import_module("xgboost.spark")
        classes = dataset.schema[self["labelCol"]].metadata.get("ml_attr", {}).get("num_vals", 0)
        if classes > 2 and self["loss"] == "logistic":
            raise DataError("bad-parameter", "The logistic loss takes two classes. Choose softmax.")
        settings = self.translate_settings(dataset, classes)
        if classes:
            settings["probability_col"] = self["probabilityCol"]
            settings["raw_prediction_col"] = self["rawPredictionCol"]
        else:
            settings.update(self.choose_objective(dataset))
        learner = xgboost.SparkXGBClassifier if classes else xgboost.SparkXGBRegressor
        rounds = self["rounds"]
        if self["earlyStopping"]:
            marked = dataset.withColumn("_holdout", F.rand(self["seed"] + 1) < 0.2)
            if marked.select("_holdout").distinct().count() < 2:
                return learner(n_estimators=min(rounds, 100), **settings).fit(dataset)
            search = learner(
                n_estimators=rounds,
                early_stopping_rounds=self["patience"],
                validation_indicator_col="_holdout",
                **settings,
            )
            rounds = search.fit(marked).get_booster().best_iteration + 1
        return learner(n_estimators=rounds, **settings).fit(dataset)
