"""Summaries of a table."""

import math
from typing import Any

from pyspark.ml.linalg import VectorUDT
from pyspark.sql import Column, DataFrame, Window
from pyspark.sql import functions as F

from .stages import DataError, as_text, get_column, get_levels


def describe_columns(table: DataFrame, names: list[str]) -> dict[str, dict[str, Any]]:
    """DataFrame.summary, with missing and distinct values and an exact median."""
    found = {}
    for name in names:
        value, kind = get_column(name), table.schema[name].dataType
        figures = {"count": F.count(value), "missing": F.count_if(value.isNull())}
        if kind != VectorUDT():
            figures["distinct"] = F.count_distinct(value)
        if kind.typeName() in ("date", "timestamp_ntz"):
            middle = F.expr("percentile_disc(0.5) WITHIN GROUP (ORDER BY unix_micros(_key))")
            figures.update(
                min=F.min(value),
                median=F.timestamp_micros(middle.cast("long")).cast(kind),
                max=F.max(value),
            )
            table = table.withColumn("_key", value.cast("timestamp"))
        elif kind.typeName() in ("long", "double", "boolean") and not get_levels(table, name):
            number = value.cast("long") if kind.typeName() == "boolean" else value
            figures.update(mean=F.mean(number), std=F.stddev(number), min=F.min(number))
            figures.update(median=F.median(number), max=F.max(number))
        found[name] = (
            table.agg(*(figure.alias(key) for key, figure in figures.items())).collect()[0].asDict()
        )
    return found


def cross_table(table: DataFrame, rows: str, columns: str, most: int = 1_000_000) -> dict[str, Any]:
    """DataFrame.crosstab, with the values in their own order and missing ones last."""
    sides = [(get_column(name), as_text(table, name)) for name in (rows, columns)]
    found = table.groupBy(*sides[0], *sides[1]).count().take(most + 1)
    labels = []
    for side in (0, 2):
        pairs = {(row[side], row[side + 1]) for row in found}
        labels.append(
            [text for _, text in sorted(pairs, key=lambda pair: (pair[0] is None, pair[0]))]
        )
    if len(labels[0]) * len(labels[1]) > most:
        raise DataError("too-many-levels", f'"{rows}" by "{columns}" makes over {most:,} cells.')
    counts = {(row[1], row[3]): row[4] for row in found}
    grid = [[counts.get((row, column), 0) for column in labels[1]] for row in labels[0]]
    return {"rows": labels[0], "columns": labels[1], "counts": grid}


def as_number(table: DataFrame, name: str) -> Column:
    is_time = table.schema[name].dataType.typeName() in ("date", "timestamp_ntz")
    return (get_column(name).cast("timestamp") if is_time else get_column(name)).cast("double")


def correlations(table: DataFrame, names: list[str], method: str) -> list[list[float | None]]:
    """Uses the rows where both columns have a value. MLlib's Correlation allows no missing values."""
    values = F.array(*(as_number(table, name) for name in names))
    cells = table.select(values.alias("values")).select(
        "values", F.posexplode("values").alias("a", "x")
    )
    cells = cells.select("a", "x", F.posexplode("values").alias("b", "y"))
    cells = cells.where(
        (F.col("a") <= F.col("b")) & (F.abs("x") < math.inf) & (F.abs("y") < math.inf)
    )
    for side in "xy" if method == "spearman" else "":
        below = F.rank().over(Window.partitionBy("a", "b").orderBy(side))
        equals = F.count("*").over(Window.partitionBy("a", "b", side))
        cells = cells.withColumn(side, below + (equals - 1) / 2)
    r = F.try_divide(F.covar_pop("x", "y"), F.stddev_pop("x") * F.stddev_pop("y"))
    found = {(a, b): value for a, b, value in cells.groupBy("a", "b").agg(r).collect()}
    return [
        [found.get((min(a, b), max(a, b))) for b in range(len(names))] for a in range(len(names))
    ]


def sample_for_plot(table: DataFrame, most: int) -> DataFrame:
    rows = table.count()
    return table.sample(fraction=most / rows, seed=42).limit(most) if rows > most else table
