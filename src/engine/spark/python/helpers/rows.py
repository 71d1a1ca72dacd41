"""Choosing and ordering rows as Kindling's embedded engine does."""

import math
from collections.abc import Callable, Iterable
from typing import Any

from pyspark.ml.linalg import VectorUDT
from pyspark.sql import Column, DataFrame, Window
from pyspark.sql import functions as F

from .stages import DataError, as_text, named, put_columns

# Up to this many rows, random choices are those of Kindling's embedded engine, whatever the
# partitioning. That takes one task; above it the work is spread, and the choices differ.
SAME_ROWS_LIMIT = 2_000_000

ROWS_A_PARTITION = 100_000


def numbered(table: DataFrame) -> DataFrame:
    return table.withColumn("_row", F.monotonically_increasing_id())


def with_draws(table: DataFrame, seed: int) -> DataFrame:
    """Adds the random number that randomSplit would draw for each row on one partition."""
    rows = numbered(table)
    if table.count() <= SAME_ROWS_LIMIT:
        keys = [named(field.name) for field in table.schema if field.dataType != VectorUDT()]
        rows = rows.repartition(1).sortWithinPartitions(*keys, "_row")
    return rows.withColumn("_draw", F.rand(seed)).cache()


def with_ranks(drawn: DataFrame, group: Column) -> DataFrame:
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


def in_first_order(rows: DataFrame, columns: list[str], size: int) -> DataFrame:
    """Those columns, with the rows back in the order that they were numbered in."""
    if size > SAME_ROWS_LIMIT:
        return rows.select(*map(named, columns)).cache()
    partitions = max(1, math.ceil(size / ROWS_A_PARTITION))
    rows = rows.repartitionByRange(partitions, "_row").sortWithinPartitions("_row")
    # Unlike a cache this also cuts the plan short, which each of a fit's many jobs would carry.
    rows = rows.select(*map(named, columns)).localCheckpoint()
    # Spark needs no shuffle to summarise what it knows to be one partition.
    return rows.coalesce(1) if partitions == 1 else rows


def divide_rows(rows: DataFrame, is_training: Column, columns: list[str]) -> list[DataFrame]:
    size = rows.count()
    return [in_first_order(rows.where(part), columns, size) for part in (is_training, ~is_training)]


def random_split(table: DataFrame, ratio: float, seed: int) -> list[DataFrame]:
    """randomSplit, but the rows that it picks do not depend on the partitioning."""
    bound = ratio / (ratio + (1 - ratio))
    return divide_rows(with_draws(table, seed), F.col("_draw") < bound, table.columns)


def stratified_split(table: DataFrame, by: str, ratio: float, seed: int) -> list[DataFrame]:
    """Divides the rows of each value of a column in the same ratio."""
    ranked = with_ranks(with_draws(table, seed), named(by))
    return divide_rows(
        ranked, F.col("_rank") < F.floor(F.col("_size") * float(ratio) + 0.5), table.columns
    )


def ordered_split(table: DataFrame, by: str, ratio: float) -> list[DataFrame]:
    """The last rows in the order of a column are the test set."""
    size, present = table.agg(F.count("*"), F.count(named(by))).collect()[0]
    if present < size:
        message = f'"{by}" has {size - present:,} missing values, so those rows are neither early nor late.'
        raise DataError("missing-values", message)
    if size > SAME_ROWS_LIMIT:
        cut = table.agg(F.percentile_approx(named(by), float(ratio)).alias("_key"))
        rows = table.crossJoin(F.broadcast(cut))
        return divide_rows(rows, named(by) <= F.col("_key"), table.columns)
    ranked = numbered(table).withColumn(
        "_rank", F.row_number().over(Window.orderBy(named(by), "_row"))
    )
    return divide_rows(ranked, F.col("_rank") <= math.floor(size * ratio + 0.5), table.columns)


def with_folds(
    table: DataFrame,
    folds: int,
    seed: int,
    label: str,
    stratify: bool,
    labelled: Callable[[DataFrame], DataFrame] = lambda rows: rows,
) -> DataFrame:
    """Deals the rows that have a label into _fold like cards, class after class if stratified."""
    drawn = with_draws(table, seed).withColumn("_original", F.struct(*map(named, table.columns)))
    rows = labelled(drawn).where(named(label).isNotNull())
    if (size := rows.count()) < folds:
        raise DataError("bad-parameter", f"{size} rows cannot be cut into {folds} folds.")
    ranked = with_ranks(rows, named(label) if stratify else F.lit(0.0))
    fold = ((F.col("_before") + F.col("_rank")) % folds).cast("int")
    dealt = ranked.select("_original.*", "_row", fold.alias("_fold"))
    return in_first_order(dealt, [*table.columns, "_fold"], size)


def require_label(label: str, missing: int) -> None:
    if missing:
        message = f'The label "{label}" has {missing:,} missing values. Drop those rows first.'
        raise DataError("missing-values", message)


def class_sizes(table: DataFrame, label: str) -> tuple[list[Any], list[int], list[str]]:
    """The classes' values in ascending order, their numbers of rows, and their names."""
    classes = table.groupBy(named(label).alias("value"), as_text(table, label).alias("name"))
    found = classes.agg(F.count("*").alias("size")).orderBy("value").take(201)
    require_label(label, sum(row.size for row in found if row.value is None))
    if len(found) > 200:
        raise DataError("too-many-classes", f'The label "{label}" has over 200 classes.')
    return [row.value for row in found], [row.size for row in found], [row.name for row in found]


def by_class(label: str, values: list[Any], numbers: Iterable[float]) -> Column:
    found = F.when(named(label).isNull(), None)
    for value, number in zip(values, numbers, strict=True):
        found = found.when(named(label) == value, float(number))
    return found.cast("double")


def resample_classes(table: DataFrame, label: str, method: str, seed: int) -> DataFrame:
    """Leaves out ("under") or repeats ("over") rows until all classes are equally common."""
    _, counts, names = class_sizes(table, label)
    if len(set(counts)) == len(names) == 2:
        # The rarer class stays the positive one by default, though it will not be rare for long.
        marks = {"rarerClass": names[counts.index(min(counts))], **table.schema[label].metadata}
        table = put_columns(table, {label: named(label).alias(label, metadata=marks)})
    target = F.lit((min if method == "under" else max)(counts, default=0))
    ranked = with_ranks(with_draws(table, seed), named(label))
    has_one_more = F.col("_rank") < target % F.col("_size")
    copies = (F.floor(target / F.col("_size")) + has_one_more.cast("int")).cast("int")
    repeated = ranked.withColumn("_key", F.explode(F.array_repeat(F.lit(0), copies)))
    return in_first_order(repeated, table.columns, sum(counts))


def with_class_weights(table: DataFrame, label: str, method: str, output: str) -> DataFrame:
    values, sizes, _ = class_sizes(table, label)
    weights = [
        sum(sizes) / (len(sizes) * size) if method == "balanced" else 1 - size / sum(sizes)
        for size in sizes
    ]
    return table.withColumn(output, by_class(label, values, weights))


def first_of_equals(table: DataFrame, columns: list[str]) -> DataFrame:
    """dropDuplicates, but it keeps the first of equal rows, and their order."""
    equals = Window.partitionBy(*map(named, columns)).orderBy("_row")
    firsts = numbered(table).withColumn("_rank", F.row_number().over(equals)).where("_rank = 1")
    return in_first_order(firsts, table.columns, table.count())


def stable_sort(table: DataFrame, *keys: Column) -> DataFrame:
    """orderBy, but equal rows keep their order."""
    return numbered(table).orderBy(*keys, "_row").drop("_row").cache()


def ordered_join(
    left: DataFrame, right: DataFrame, on: str, how: str, columns: list[str]
) -> DataFrame:
    """A join of `l` and `r` in the order of the left rows, and then of the right ones."""
    joined = numbered(left).alias("l").join(numbered(right).alias("r"), F.expr(on), how)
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
