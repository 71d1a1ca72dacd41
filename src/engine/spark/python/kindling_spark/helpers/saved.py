"""Stages that reproduce a model that Kindling trained and saved."""

from pyspark.ml.functions import array_to_vector, vector_to_array
from pyspark.sql import DataFrame
from pyspark.sql import functions as F

from .constants import SLOTS_COLUMN
from .stages import Step, get_column, put_columns


class SlotExpression(Step):
    """Computes a column with SQL from a vector's values, `_key`. With a `width` it is a vector."""

    defaults = {"inputCol": "", "outputCol": "", "sql": "", "width": None}

    def _transform(self, dataset: DataFrame) -> DataFrame:
        value = F.expr(self["sql"])
        if self["width"] is not None:
            sized = {"ml_attr": {"num_attrs": self["width"]}}
            value = array_to_vector(value).alias("_vector", metadata=sized)
        slots = dataset.withColumn(SLOTS_COLUMN, vector_to_array(get_column(self["inputCol"])))
        return put_columns(slots, {self["outputCol"]: value}).drop(SLOTS_COLUMN)
