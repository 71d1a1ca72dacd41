"""Choosing and ordering rows as Kindling's embedded engine does."""

import math
from collections.abc import Iterable
from typing import Any

from pyspark.ml.linalg import VectorUDT
from pyspark.sql import Column, DataFrame, Window
from pyspark.sql import functions as F

from .constants import MAX_CLASSES, SAME_ROWS_LIMIT
from .stages import DataError, as_text, get_column, put_columns

ROWS_PER_PARTITION = 100_000


def add_row_ids(table: DataFrame) -> DataFrame:
    return table.withColumn("_row", F.monotonically_increasing_id())


def add_random_draws(table: DataFrame, seed: int) -> DataFrame:
    """Adds the random number that randomSplit would draw for each row on one partition."""
    rows = add_row_ids(table)
    if table.count() <= SAME_ROWS_LIMIT:
        keys = [get_column(field.name) for field in table.schema if field.dataType != VectorUDT()]
        rows = rows.repartition(1).sortWithinPartitions(*keys, "_row")
    return rows.withColumn("_draw", F.rand(seed)).cache()


def add_ranks(drawn: DataFrame, group: Column) -> DataFrame:
    """Adds each row's _rank by draw in its group, the group's _size, and the rows _before it."""
    rows = drawn.withColumn("_key", group)
    earlier = Window.orderBy("_level").rowsBetween(Window.unboundedPreceding, -1)
    sizes = rows.groupBy(F.col("_key").alias("_level")).agg(F.count("*").alias("_size"))
    sizes = sizes.withColumn("_before", F.coalesce(F.sum("_size").over(earlier), F.lit(0)))
    rows = rows.join(F.broadcast(sizes), F.col("_key").eqNullSafe(F.col("_level")))
    if drawn.count() > SAME_ROWS_LIMIT:
        return rows.withColumn("_rank", F.floor(F.col("_draw") * F.col("_size")))
    return rows.withColumn(
        "_rank", F.row_number().over(Window.partitionBy("_key").orderBy("_draw")) - 1
    )


def restore_order(rows: DataFrame, columns: list[str], size: int) -> DataFrame:
    """Selects the columns, and sorts the rows by _row."""
    if size > SAME_ROWS_LIMIT:
        return rows.select(*map(get_column, columns)).cache()
    partitions = max(1, math.ceil(size / ROWS_PER_PARTITION))
    rows = rows.repartitionByRange(partitions, "_row").sortWithinPartitions("_row")
    # Unlike a cache, this also shortens the query plan, which each job of a fit would repeat.
    rows = rows.select(*map(get_column, columns)).localCheckpoint()
    # Spark needs no shuffle to summarise what it knows to be one partition.
    return rows.coalesce(1) if partitions == 1 else rows


def require_label(label: str, missing: int) -> None:
    if missing:
        message = f'The label "{label}" has {missing:,} missing values. Drop those rows first.'
        raise DataError("missing-values", message)


def class_sizes(table: DataFrame, label: str) -> tuple[list[Any], list[int], list[str]]:
    """The classes' values in ascending order, their numbers of rows, and their names."""
    classes = table.groupBy(get_column(label).alias("value"), as_text(table, label).alias("name"))
    found = classes.agg(F.count("*").alias("size")).orderBy("value").take(MAX_CLASSES + 1)
    require_label(label, sum(row.size for row in found if row.value is None))
    if len(found) > MAX_CLASSES:
        raise DataError("too-many-classes", f'The label "{label}" has over {MAX_CLASSES} classes.')
    return [row.value for row in found], [row.size for row in found], [row.name for row in found]


def map_classes(label: str, values: list[Any], numbers: Iterable[float]) -> Column:
    found = F.when(get_column(label).isNull(), None)
    for value, number in zip(values, numbers, strict=True):
        found = found.when(get_column(label) == value, float(number))
    return found.cast("double")


def resample_classes(table: DataFrame, label: str, method: str, seed: int) -> DataFrame:
    """Removes ("under") or repeats ("over") rows until all classes are equally common."""
    _, counts, names = class_sizes(table, label)
    if len(set(counts)) == len(names) == 2:
        # The rarer class stays the positive one by default, even after resampling.
        marks = {"rarerClass": names[counts.index(min(counts))], **table.schema[label].metadata}
        table = put_columns(table, {label: get_column(label).alias(label, metadata=marks)})
    target = F.lit((min if method == "under" else max)(counts, default=0))
    ranked = add_ranks(add_random_draws(table, seed), get_column(label))
    has_one_more = F.col("_rank") < target % F.col("_size")
    copies = (F.floor(target / F.col("_size")) + has_one_more.cast("int")).cast("int")
    repeated = ranked.withColumn("_key", F.explode(F.array_repeat(F.lit(0), copies)))
    return restore_order(repeated, table.columns, sum(counts))


def sample_rows(
    table: DataFrame, seed: int, rows: int | None = None, fraction: float = 1
) -> DataFrame:
    """That many rows, or that share of them, in their order and without repeats."""
    size = table.count()
    wanted = math.floor(size * fraction + 0.5) if rows is None else rows
    ranked = add_ranks(add_random_draws(table, seed), F.lit(0))
    return restore_order(ranked.where(F.col("_rank") < wanted), table.columns, size)


def with_class_weights(table: DataFrame, label: str, method: str, output: str) -> DataFrame:
    values, sizes, _ = class_sizes(table, label)
    weights = [
        sum(sizes) / (len(sizes) * size) if method == "balanced" else 1 - size / sum(sizes)
        for size in sizes
    ]
    return table.withColumn(output, map_classes(label, values, weights))


def drop_duplicate_rows(table: DataFrame, columns: list[str]) -> DataFrame:
    """dropDuplicates, but it keeps the first of each set of duplicates, and the row order."""
    equals = Window.partitionBy(*map(get_column, columns)).orderBy("_row")
    firsts = add_row_ids(table).withColumn("_rank", F.row_number().over(equals)).where("_rank = 1")
    return restore_order(firsts, table.columns, table.count())


def stable_sort(table: DataFrame, *keys: Column) -> DataFrame:
    """orderBy, but equal rows keep their order."""
    return add_row_ids(table).orderBy(*keys, "_row").drop("_row").cache()


def ordered_join(
    left: DataFrame, right: DataFrame, on: str, how: str, columns: list[str]
) -> DataFrame:
    """A join of `l` and `r` in the order of the left rows, and then of the right ones."""
    joined = add_row_ids(left).alias("l").join(add_row_ids(right).alias("r"), F.expr(on), how)
    order = [
        F.col("l._row").asc_nulls_last(),
        *([] if how in ("semi", "anti") else [F.col("r._row")]),
    ]
    return joined.orderBy(*order).selectExpr(*columns).cache()


def append_rows(*tables: DataFrame) -> DataFrame:
    """Matches columns by name. An index or a vector must be made the same way in every table."""
    appended = tables[0]
    for table in tables[1:]:
        for name in set(table.columns) & set(appended.columns):
            if table.schema[name].metadata.get("ml_attr") != appended.schema[name].metadata.get(
                "ml_attr"
            ):
                raise DataError(
                    "wrong-type",
                    f'"{name}" is not made the same way in every table. Append first, then encode.',
                )
        appended = appended.unionByName(table, allowMissingColumns=True)
    return appended
