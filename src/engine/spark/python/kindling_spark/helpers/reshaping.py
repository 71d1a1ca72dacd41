"""Making tables wide and long."""

from pyspark.sql import DataFrame
from pyspark.sql import functions as F

from .stages import DataError, as_text, get_column


def pivot_table(
    table: DataFrame,
    by: list[str],
    column: str,
    measure: str,
    limit: int,
    values: list[str] | None = None,
    zeros: bool = False,
) -> DataFrame:
    """pivot, but sorted, and with the names that Kindling gives the new columns."""
    text = as_text(table, column)
    label = F.when(text.isNull(), "(missing)").when(text == "", "(empty)").otherwise(text)
    rows = table.withColumn("_level", label)
    if values is None:
        levels = rows.groupBy("_level").agg(F.min(get_column(column)).alias("_key"))
        values = [row[0] for row in levels.orderBy(F.asc_nulls_last("_key")).take(limit + 1)]
    if len(values) > limit:
        raise DataError("too-many-columns", f'"{column}" has over {limit:,} distinct values.')
    taken, names = {*by, *values}, []
    for value in values:
        name = value
        while value in by and name in taken:
            name = f"{column}_{name}"
        taken.add(name)
        names.append(name)
    keys = [get_column(name) for name in by]
    cells = rows.groupBy(*keys, "_level").agg(F.expr(measure).alias("_key"))
    # Positions stand for the values, whose text Spark would parse as column names.
    position = F.array_position(F.lit(values).cast("array<string>"), F.col("_level"))
    codes = [f"_code{i + 1}" for i in range(len(values))]
    wide = (
        cells.withColumn("_level", F.concat(F.lit("_code"), position.cast("string")))
        .groupBy(*keys)
        .pivot("_level", [*codes])
        .agg(F.max("_key"))
    )
    wide = wide.fillna(0, codes) if zeros and codes else wide
    wide = wide.orderBy(*(key.asc_nulls_last() for key in keys)) if keys else wide
    return wide.toDF(*by, *names).cache()


def unpivot_table(table: DataFrame, cells: dict[str, str], name: str, value: str) -> DataFrame:
    """unpivot, row by row. `cells` has the SQL for each column's value."""
    pairs = [
        F.struct(F.lit(column).alias("name"), F.expr(sql).alias("value"))
        for column, sql in cells.items()
    ]
    kept = [get_column(column) for column in table.columns if column not in cells]
    long = table.select(*kept, F.explode(F.array(*pairs)).alias("_key"))
    return long.select(*kept, F.col("_key.name").alias(name), F.col("_key.value").alias(value))
