"""Stages that stand for a model which Kindling trained and saved."""

from pyspark.ml.functions import array_to_vector, vector_to_array
from pyspark.sql import DataFrame
from pyspark.sql import functions as F

from .stages import Step, named, put_columns


class SlotExpression(Step):
    """Makes a column by SQL over a vector's numbers, `_key`. With a `width` it is a vector."""

    defaults = {"inputCol": "", "outputCol": "", "sql": "", "width": None}

    def _transform(self, dataset: DataFrame) -> DataFrame:
        value = F.expr(self["sql"])
        if self["width"] is not None:
            sized = {"ml_attr": {"num_attrs": self["width"]}}
            value = array_to_vector(value).alias("_vector", metadata=sized)
        slots = dataset.withColumn("_key", vector_to_array(named(self["inputCol"])))
        return put_columns(slots, {self["outputCol"]: value}).drop("_key")
