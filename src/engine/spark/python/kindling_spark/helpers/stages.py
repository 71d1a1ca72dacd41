"""The basis of the other helpers. A script gets only the definitions that it uses."""

from typing import Any
from uuid import uuid4

from pyspark.ml import PipelineModel, Transformer
from pyspark.ml.param import Param, Params
from pyspark.ml.util import DefaultParamsReadable, DefaultParamsWritable
from pyspark.sql import Column, DataFrame, is_remote
from pyspark.sql import functions as F


class DataError(ValueError):
    """The data is not suitable for this step."""

    def __init__(self, problem_code: str, message: str) -> None:
        super().__init__(message)
        self.problem_code = problem_code


def quote_name(name: str) -> str:
    """Quotes a column name, so that Spark does not read a dot in it as a struct field."""
    return "`" + name.replace("`", "``") + "`"


def get_column(name: str) -> Column:
    return F.col(quote_name(name))


def put_columns(table: DataFrame, columns: dict[str, Column]) -> DataFrame:
    """withColumns, but the columns keep their metadata, which Spark Connect would drop."""
    new = {name: column.alias(name) for name, column in columns.items()}
    if new.keys().isdisjoint(table.columns):
        return table.select("*", *new.values())
    kept = [new.pop(name) if name in new else quote_name(name) for name in table.columns]
    return table.select(*kept, *new.values())


def get_levels(table: DataFrame, name: str) -> list[str] | None:
    """The category names of an index column."""
    levels: list[str] | None = table.schema[name].metadata.get("ml_attr", {}).get("vals")
    return levels


def as_text(table: DataFrame, name: str) -> Column:
    """A value as the name of a category: 2.0 is "2", and an index is its level."""
    text = get_column(name).cast("string")
    kind = table.schema[name].dataType.typeName()
    if levels := get_levels(table, name):
        return F.get(F.lit(levels), get_column(name).cast("int"))
    if kind == "double":
        digits = F.regexp_replace(text.try_cast("decimal(38, 20)").cast("string"), r"\.?0+$", "")
        return F.when(
            F.abs(get_column(name)).between(1e-6, 1e17) | (get_column(name) == 0), digits
        ).otherwise(text)
    return F.translate(text, " ", "T") if kind.startswith("timestamp") else text


class Configurable(Params, DefaultParamsReadable[Any], DefaultParamsWritable):
    """A stage whose `defaults` are MLlib params, so that it can be tuned and saved."""

    defaults: dict[str, Any] = {}

    def __init__(self, **settings: Any) -> None:
        super().__init__()
        for name in self.defaults:
            setattr(self, name, Param(self, name, name))
        self._params = None
        self._set(**{**self.defaults, **settings})

    def __getitem__(self, name: str) -> Any:
        return self.getOrDefault(name)


class Step(Configurable, Transformer):
    def transform(self, dataset: DataFrame, params: Any = None) -> DataFrame:
        table = super().transform(dataset, params)
        if not is_remote():
            return table
        # Spark Connect refuses a deeply nested plan, so a view replaces the steps up to here.
        view = f"step_{uuid4().hex}"
        table.createTempView(view)
        return table.sparkSession.table(view)


class WithColumns(Step):
    """Adds or replaces columns by SQL expressions, and then drops some."""

    defaults = {"columns": {}, "drop": []}

    def _transform(self, dataset: DataFrame) -> DataFrame:
        columns = {name: F.expr(sql) for name, sql in self["columns"].items()}
        return put_columns(dataset, columns).drop(*self["drop"])


def apply_stages(stages: list[Any], table: DataFrame) -> DataFrame:
    return PipelineModel(stages).transform(table)


def flatten_stages(model: Any) -> list[Any]:
    """The stages of a fitted pipeline, however deeply they are nested."""
    if not isinstance(model, PipelineModel):
        return [model]
    return [inner for stage in model.stages for inner in flatten_stages(stage)]
