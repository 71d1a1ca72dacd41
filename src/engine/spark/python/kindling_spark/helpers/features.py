"""Steps that work on a vector."""

import math
from typing import Any

import numpy as np
from pyspark.ml import Estimator, PipelineModel
from pyspark.ml.feature import PCA, ElementwiseProduct, UnivariateFeatureSelector, VectorSlicer
from pyspark.ml.functions import vector_to_array
from pyspark.ml.linalg import Vectors
from pyspark.ml.stat import ChiSquareTest, Summarizer
from pyspark.sql import DataFrame
from pyspark.sql import functions as F

from .classifiers import is_regression_label
from .rows import class_sizes, map_classes
from .stages import Configurable, DataError, Step, WithColumns, get_column, put_columns, quote_name


class OrientedPCA(Configurable, Estimator[PipelineModel]):
    """PCA, with the largest loading of each component made positive."""

    defaults = {"inputCol": "features", "outputCol": "features", "k": 2}

    def _fit(self, dataset: DataFrame) -> PipelineModel:
        alias = WithColumns(columns={"_features": quote_name(self["inputCol"])})
        pca = PCA(k=self["k"], inputCol="_features", outputCol="_raw").fit(alias.transform(dataset))
        loadings = pca.pc.toArray().T
        signs = [math.copysign(1, row[np.argmax(np.abs(row).round(12))]) for row in loadings]
        orient = ElementwiseProduct(
            scalingVec=Vectors.dense(signs), inputCol="_raw", outputCol="_vector"
        )
        rename = WithColumns(
            columns={self["outputCol"]: "_vector"}, drop=["_features", "_raw", "_vector"]
        )
        return PipelineModel([alias, pca, orient, rename])


def compute_slot_statistics(rows: DataFrame, feature_type: str, label_type: str) -> tuple[Any, Any]:
    """Each slot's χ² or F statistic against the label, and its degrees of freedom."""
    if feature_type == "categorical":
        test = ChiSquareTest.test(rows, "features", "label").collect()[0]
        return test.statistics.toArray(), [[freedom] for freedom in test.degreesOfFreedom]
    if label_type == "continuous":
        cells = rows.select("label", F.posexplode(vector_to_array(F.col("features"))))
        spread = F.var_samp("col") * F.var_samp("label")
        share = F.try_divide(F.covar_samp("col", "label") ** 2, spread)
        found = cells.groupBy("pos").agg(share, F.count("*")).orderBy("pos").collect()
        explained = np.minimum(1, np.array([row[1] for row in found], dtype=float))
        between, within, freedoms = explained, 1 - explained, [1, found[0][2] - 2]
    else:
        moments = Summarizer.metrics("count", "mean", "variance").summary(F.col("features"))
        groups = [row[1] for row in rows.groupBy("label").agg(moments).collect()]
        sizes = np.array([group["count"] for group in groups])
        means = np.array([group["mean"].toArray() for group in groups])
        means -= means[0].copy()
        between = sizes @ (means - sizes @ means / sizes.sum()) ** 2
        within = (sizes - 1) @ np.array([group["variance"].toArray() for group in groups])
        freedoms = [len(sizes) - 1, int(sizes.sum()) - len(sizes)]
    with np.errstate(divide="ignore", invalid="ignore"):
        return between / freedoms[0] / (within / freedoms[1]), [freedoms] * len(between)


class SlotSelectorModel(Step):
    defaults = {"inputCol": "", "outputCol": "", "kept": [], "statistics": [], "freedoms": []}

    def _transform(self, dataset: DataFrame) -> DataFrame:
        slicer = VectorSlicer(inputCol="_features", outputCol="_vector", indices=self["kept"])
        sliced = slicer.transform(put_columns(dataset, {"_features": get_column(self["inputCol"])}))
        return put_columns(sliced, {self["outputCol"]: F.col("_vector")}).drop(
            "_features", "_vector"
        )


class SlotSelector(Configurable, Estimator[SlotSelectorModel]):
    """UnivariateFeatureSelector for any label. Where p-values round to 0, statistics can decide."""

    defaults = {
        "featuresCol": "features",
        "outputCol": "features",
        "labelCol": "label",
        "featureType": "continuous",
        "labelType": None,
        "selectionMode": "numTopFeatures",
        "selectionThreshold": 50,
        "ties": "statistic",
    }

    def _fit(self, dataset: DataFrame) -> SlotSelectorModel:
        label, mode, threshold = self["labelCol"], self["selectionMode"], self["selectionThreshold"]
        label_type = self["labelType"] or (
            "continuous" if is_regression_label(dataset, label) else "categorical"
        )
        target = get_column(label).cast("double")
        if label_type == "categorical":
            values = class_sizes(dataset, label)[0]
            target = map_classes(label, values, range(len(values)))
        rows = dataset.select(
            get_column(self["featuresCol"]).alias("features"), target.alias("label")
        )
        statistics, freedoms = compute_slot_statistics(rows, self["featureType"], label_type)
        if self["ties"] == "statistic" and mode in ("numTopFeatures", "percentile"):
            strength = statistics
            if self["featureType"] == "categorical":
                # The Wilson-Hilferty transform makes χ² with different degrees of freedom comparable.
                freedom = np.maximum(1, np.ravel(freedoms))
                strength = (np.cbrt(statistics / freedom) - 1 + 2 / (9 * freedom)) * np.sqrt(
                    freedom
                )
            count = threshold if mode == "numTopFeatures" else len(statistics) * threshold
            kept = np.argsort(-strength, kind="stable")[: int(count)].tolist()
        else:
            selector = UnivariateFeatureSelector(outputCol="kept").setSelectionMode(mode)
            selector.setFeatureType(self["featureType"]).setLabelType(label_type)
            kept = selector.setSelectionThreshold(threshold).fit(rows).selectedFeatures
        if not kept:
            raise DataError("no-features", "No feature passes the threshold.")
        return SlotSelectorModel(
            inputCol=self["featuresCol"],
            outputCol=self["outputCol"],
            kept=sorted(kept),
            statistics=statistics.tolist(),
            freedoms=freedoms,
        )
