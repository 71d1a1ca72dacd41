"""Steps that rewrite columns."""

import math
from itertools import pairwise
from typing import Any

from pyspark.ml import Estimator
from pyspark.ml.feature import Bucketizer
from pyspark.sql import DataFrame
from pyspark.sql import functions as F

from .constants import MISSING_LEVEL
from .stages import Configurable, Step, as_text, get_column, get_levels, put_columns


class RenameColumns(Step):
    defaults = {"names": {}}

    def _transform(self, dataset: DataFrame) -> DataFrame:
        return dataset.toDF(*(self["names"].get(name, name) for name in dataset.columns))


class ReplaceColumns(Step):
    """Rewrites columns by SQL expressions, and skips those that a table lacks."""

    defaults = {"columns": {}}

    def _transform(self, dataset: DataFrame) -> DataFrame:
        present = {
            name: F.expr(sql) for name, sql in self["columns"].items() if name in dataset.columns
        }
        return put_columns(dataset, present)


class GapFillerModel(Step):
    defaults = {"fills": {}, "types": {}, "gaps": {}, "empty": []}

    def _transform(self, dataset: DataFrame) -> DataFrame:
        filled = {}
        for name, fill in self["fills"].items():
            if name in dataset.columns:
                kind = self["types"][name]
                own = get_column(name).cast(kind) if kind == "double" else get_column(name)
                value = F.coalesce(own, F.lit(fill).cast(kind))
                field = dataset.schema[name]
                # A 0/1 label is still for classification after it has become a double.
                marks = {"wasInteger": True} if field.dataType.typeName() == "long" else {}
                filled[name] = value.alias(name, metadata={**field.metadata, **marks})
        return put_columns(dataset, filled)


class GapFiller(Configurable, Estimator[GapFillerModel]):
    """Imputer for every type of column: its median is exact, and it rounds nothing."""

    defaults = {"inputCols": [], "strategy": "mean", "constants": {}}

    def _fit(self, dataset: DataFrame) -> GapFillerModel:
        types, aggregates = {}, [F.count("*")]
        for name in self["inputCols"]:
            types[name] = dataset.schema[name].dataType.simpleString()
            fill = F.mode(get_column(name), deterministic=True)
            if types[name] in ("bigint", "double") and not get_levels(dataset, name):
                finite = F.when(F.abs(get_column(name).cast("double")) < math.inf, get_column(name))
                fill = F.mean(finite) if self["strategy"] == "mean" else F.median(finite)
                if not isinstance(self["constants"].get(name), int):
                    types[name] = "double"
            aggregates += [F.lit(self["constants"][name]) if name in self["constants"] else fill]
            aggregates += [F.count(get_column(name))]
        rows, *found = dataset.agg(*aggregates).collect()[0]
        fills: dict[str, Any] = {}
        gaps, empty = {}, []
        for name, fill, present in zip(self["inputCols"], found[::2], found[1::2], strict=True):
            if fill is None:
                empty.append(name)
                fill = {"double": 0, "boolean": False}.get(types[name])
            fills[name] = fill.isoformat() if hasattr(fill, "isoformat") else fill
            gaps[name] = rows - present
        return GapFillerModel(fills=fills, types=types, gaps=gaps, empty=empty)


class RecodeValues(Step):
    """Replaces the values that are written as in `old`. `kind` is the type of the result."""

    defaults = {"inputCol": "", "old": [], "new": [], "kind": "string"}

    def _transform(self, dataset: DataFrame) -> DataFrame:
        name, kind = self["inputCol"], self["kind"]
        text = as_text(dataset, name)
        value = text if kind == "string" else get_column(name).cast(kind)
        if self["old"]:
            position = F.array_position(F.lit(self["old"]), text).cast("int")
            new = F.array(*(F.lit(each).cast(kind) for each in self["new"]))
            value = F.when(position > 0, F.get(new, position - 1)).otherwise(value)
        return put_columns(dataset, {name: value})


class ClipperModel(Step):
    defaults = {"bounds": {}}

    def _transform(self, dataset: DataFrame) -> DataFrame:
        clipped = {}
        for name, (lower, upper) in self["bounds"].items():
            if name in dataset.columns:
                value = get_column(name).cast("double")
                low, high = F.lit(lower).cast("double"), F.lit(upper).cast("double")
                clipped[name] = F.when(value < low, low).when(value > high, high).otherwise(value)
        return put_columns(dataset, clipped)


class Clipper(Configurable, Estimator[ClipperModel]):
    """Bounds at two exact quantiles, moved outwards by `factor` times their distance."""

    defaults = {"inputCols": [], "lower": 0.01, "upper": 0.99, "factor": 0}

    def _fit(self, dataset: DataFrame) -> ClipperModel:
        shares = [float(self["lower"]), float(self["upper"])]
        values = [get_column(name).cast("double") for name in self["inputCols"]]
        finite = [F.when(F.abs(value) < math.inf, value) for value in values]
        found = dataset.agg(*(F.percentile(value, shares) for value in finite)).collect()[0]
        bounds: dict[str, list[float | None]] = {}
        for name, pair in zip(self["inputCols"], found, strict=True):
            margin = self["factor"] * (pair[1] - pair[0]) if pair else 0
            bounds[name] = [pair[0] - margin, pair[1] + margin] if pair else [None, None]
        return ClipperModel(bounds=bounds)


class NamedBuckets(Step):
    """Bucketizer, with each range named in the metadata as Kindling names it."""

    defaults = {"inputCol": "", "outputCol": "", "splits": []}

    def _transform(self, dataset: DataFrame) -> DataFrame:
        splits = [float(split) for split in self["splits"]]
        shown = [repr(split).removesuffix(".0").replace("inf", "∞") for split in splits]
        names = [f"[{low}, {high})" for low, high in pairwise(shown)]
        names[0] = names[0].replace("[-∞", "(-∞")
        names[-1] = names[-1] if math.isinf(splits[-1]) else names[-1].replace(")", "]")
        values = dataset.withColumn("_key", get_column(self["inputCol"]).cast("double"))
        cut = Bucketizer(splits=splits, inputCol="_key", outputCol="_code").transform(values)
        index = F.col("_code").alias(
            "_code", metadata={"ml_attr": {"type": "nominal", "vals": names}}
        )
        return put_columns(cut, {self["outputCol"]: index}).drop("_key", "_code")


class QuantileBuckets(Configurable, Estimator[NamedBuckets]):
    """QuantileDiscretizer without approximation."""

    defaults = {"inputCol": "", "outputCol": "", "numBuckets": 2}

    def _fit(self, dataset: DataFrame) -> NamedBuckets:
        values = dataset.select(get_column(self["inputCol"]).cast("double").alias("value"))
        values = values.where(F.abs("value") < math.inf)
        rows, buckets = values.count(), self["numBuckets"]
        ranks = [math.ceil(i * rows / buckets) for i in range(1, buckets)]
        cuts = (
            values.approxQuantile("value", [(rank - 0.5) / rows for rank in ranks], 0)
            if rows
            else []
        )
        splits = [-math.inf, *sorted(set(cuts)), math.inf]
        return NamedBuckets(inputCol=self["inputCol"], outputCol=self["outputCol"], splits=splits)


class LevelNames(Step):
    """IndexToString, but the level of missing values becomes missing again."""

    defaults = {"inputCol": "", "outputCol": ""}

    def _transform(self, dataset: DataFrame) -> DataFrame:
        level = F.get(
            F.lit(get_levels(dataset, self["inputCol"])), get_column(self["inputCol"]).cast("int")
        )
        return dataset.withColumn(self["outputCol"], F.nullif(level, F.lit(MISSING_LEVEL)))
