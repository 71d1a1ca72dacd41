"""Splits and folds, with the rows that Kindling's embedded engine picks."""

import math
from collections.abc import Callable
from typing import Any

from pyspark.ml.tuning import CrossValidator
from pyspark.sql import Column, DataFrame, Window
from pyspark.sql import functions as F
from pyspark.sql.types import StringType

from .constants import FOLD_COLUMN, MAX_INTEGER_CLASSES, SAME_ROWS_LIMIT
from .rows import add_random_draws, add_ranks, add_row_ids, restore_order
from .stages import DataError, as_text, get_column, get_levels

MAX_BINS = 10
ROWS_PER_STRATUM = 10


def divide_rows(rows: DataFrame, is_training: Column, columns: list[str]) -> list[DataFrame]:
    size = rows.count()
    return [restore_order(rows.where(part), columns, size) for part in (is_training, ~is_training)]


def random_split(table: DataFrame, ratio: float, seed: int) -> list[DataFrame]:
    """randomSplit, but the rows that it picks do not depend on the partitioning."""
    bound = ratio / (ratio + (1 - ratio))
    return divide_rows(add_random_draws(table, seed), F.col("_draw") < bound, table.columns)


def sum_before(size: str, *order: Column | str, within: str | None = None) -> Column:
    earlier = Window.partitionBy(*([within] if within else [])).orderBy(*order)
    total = F.sum(size).over(earlier.rowsBetween(Window.unboundedPreceding, -1))
    return F.coalesce(total, F.lit(0))


def make_uniform(lowest: Column, count: Column) -> Column:
    """A uniform number from the lowest of some draws, which by itself would favour large groups."""
    return -F.expm1(count * F.log1p(-lowest))


def add_units(rows: DataFrame, group: str | None) -> DataFrame:
    """Adds _code, which the rows of a group share. A row without a group is alone."""
    if group is None:
        return rows.withColumn("_code", F.col("_row"))
    first = F.min("_row").over(Window.partitionBy(get_column(group)))
    return rows.withColumn(
        "_code", F.when(get_column(group).isNull(), F.col("_row")).otherwise(first)
    )


def summarise_units(rows: DataFrame, stratum: Column) -> DataFrame:
    """The size, the draw and the rarest stratum of each unit."""
    rows = rows.select("_code", "_draw", stratum.alias("stratum"))
    rows = rows.withColumn("common", F.count("*").over(Window.partitionBy("stratum")))
    return rows.groupBy("_code").agg(
        F.count("*").alias("size"),
        make_uniform(F.min("_draw"), F.count("*")).alias("draw"),
        F.min(F.struct("common", "stratum"))["stratum"].alias("stratum"),
    )


def add_times(rows: DataFrame, time: str, group: str | None) -> DataFrame:
    """Adds _code, the time of a row or the first time of its group."""
    if group is None:
        return rows.withColumn("_code", get_column(time))
    first = F.min(get_column(time)).over(Window.partitionBy("_code"))
    return add_units(rows, group).withColumn("_code", first)


def count_times(rows: DataFrame) -> DataFrame:
    return rows.groupBy("_code").agg(F.count("*").alias("size"))


def cut_units(
    rows: DataFrame, units: DataFrame, order: str, ratio: float, columns: list[str]
) -> list[DataFrame]:
    """Cuts between two units, as near to the ratio as it can. Each side gets one, if it can."""
    total = rows.count()
    target = math.floor(total * ratio + 0.5)
    before, size = sum_before("size", order), F.col("size")
    is_training = (
        F.when((before == 0) & F.lit(target > 0), True)
        .when((before + size == total) & F.lit(target < total), False)
        .otherwise(before + size / 2 <= target)
    )
    sides = units.select("_code", is_training.alias("_key"))
    return divide_rows(rows.join(sides, "_code").cache(), F.col("_key"), columns)


def add_strata(rows: DataFrame, by: str) -> DataFrame:
    """Adds _codes: each row's value, or for a quantity, whose values seldom repeat, its bin."""
    value = get_column(by)
    present, distinct = rows.agg(F.count(value), F.count_distinct(value)).collect()[0]
    has_classes = isinstance(rows.schema[by].dataType, StringType) or get_levels(rows, by)
    if has_classes or distinct <= max(MAX_INTEGER_CLASSES, present / ROWS_PER_STRATUM):
        return rows.withColumn("_codes", value)
    bins = max(2, min(MAX_BINS, present // ROWS_PER_STRATUM))
    sizes = rows.where(value.isNotNull()).groupBy(value.alias("_level")).count()
    quantile = F.floor(sum_before("count", "_level") * bins / present)
    binned = sizes.select("_level", quantile.alias("_codes"))
    return rows.join(binned, value == F.col("_level"), "left").drop("_level").cache()


def split_units(
    rows: DataFrame, group: str | None, ratio: float, columns: list[str]
) -> list[DataFrame]:
    """Spreads each stratum's units from 0 to 1 in random order, and cuts all at one point."""
    rows = add_units(rows, group).cache()
    stratum = Window.partitionBy("stratum")
    offset = make_uniform(F.min("draw").over(stratum), F.count("*").over(stratum))
    position = sum_before("size", "draw", within="stratum") + offset * F.col("size")
    units = summarise_units(rows, F.col("_codes")).withColumn(
        "share", position / F.sum("size").over(stratum)
    )
    return cut_units(rows, units, "share", ratio, columns)


def grouped_split(
    table: DataFrame, by: str, ratio: float, seed: int, stratify: str | None = None
) -> list[DataFrame]:
    """Keeps the rows with the same value of a column on one side."""
    drawn = add_random_draws(table, seed)
    rows = drawn.withColumn("_codes", F.lit(0)) if stratify is None else add_strata(drawn, stratify)
    return split_units(rows, by, ratio, table.columns)


def keeps_ratio(count: int, total: int, ratio: float) -> bool:
    target = math.floor(total * ratio + 0.5)
    if count in (0, total):
        return count == target
    return abs(count - target) <= max(1, math.sqrt(min(target, total - target)) / 2)


def stratified_split(table: DataFrame, by: str, ratio: float, seed: int) -> list[DataFrame]:
    """Rounds each stratum's share by itself, unless many small ones would add up their errors."""
    rows = add_strata(add_random_draws(table, seed), by)
    quota = F.floor(F.col("_size") * float(ratio) + 0.5)
    sizes = rows.groupBy("_codes").agg(F.count("*").alias("_size"))
    count, total = sizes.agg(F.sum(quota), F.sum("_size")).collect()[0]
    if total and not keeps_ratio(count, total, ratio):
        return split_units(rows, None, ratio, table.columns)
    return divide_rows(add_ranks(rows, F.col("_codes")), F.col("_rank") < quota, table.columns)


def ordered_split(
    table: DataFrame, by: str, ratio: float, group: str | None = None
) -> list[DataFrame]:
    """The last rows in the order of a column are the test set. Equal values stay together."""
    size, present = table.agg(F.count("*"), F.count(get_column(by))).collect()[0]
    if present < size:
        message = f'"{by}" has {size - present:,} missing values, so those rows cannot be ordered.'
        raise DataError("missing-values", message)
    rows = add_times(add_row_ids(table), by, group).cache()
    if size > SAME_ROWS_LIMIT and rows.select("_code").distinct().count() > SAME_ROWS_LIMIT:
        cut = rows.agg(F.percentile_approx("_code", float(ratio)).alias("_key"))
        rows = rows.crossJoin(F.broadcast(cut))
        return divide_rows(rows, F.col("_code") <= F.col("_key"), table.columns)
    return cut_units(rows, count_times(rows), "_code", ratio, table.columns)


def list_ordered_values(table: DataFrame, by: str) -> list[str]:
    values = table.select(get_column(by).alias("value"), as_text(table, by).alias("text"))
    return [row.text for row in values.distinct().orderBy("value").take(10_000)]


def deal_groups(rows: DataFrame, group: str, stratum: Column, folds: int) -> DataFrame:
    """Deals the groups to the folds in turn: class by class, large ones first, else at random."""
    rows = add_units(rows, group).cache()
    rank = F.row_number().over(Window.orderBy("stratum", F.desc("size"), "draw")) - 1
    dealt = summarise_units(rows, stratum).select("_code", (rank % folds).alias(FOLD_COLUMN))
    return rows.join(dealt, "_code")


def cut_periods(rows: DataFrame, time: str, group: str | None, folds: int) -> DataFrame:
    """Numbers periods with about equally many rows from -1: the first is only for training."""
    rows = add_times(rows, time, group).cache()
    times = count_times(rows)
    period = F.row_number().over(Window.orderBy("_code"))
    if times.count() > folds + 1:
        middle = sum_before("size", "_code") + F.col("size") / 2
        period = F.floor(middle * (folds + 1) / rows.count())
    periods = times.select(F.col("_code").alias("_level"), period.alias("period"))
    fold = F.dense_rank().over(Window.orderBy("period")) - 2
    numbered = periods.select("_level", fold.alias(FOLD_COLUMN))
    return rows.join(numbered, F.col("_code").eqNullSafe(F.col("_level")))


def with_folds(
    table: DataFrame,
    folds: int,
    seed: int,
    label: str,
    stratify: bool,
    labelled: Callable[[DataFrame], DataFrame] = lambda rows: rows,
    group: str | None = None,
    time: str | None = None,
) -> DataFrame:
    """Assigns the labelled rows to folds: in turn and class by class, by group, or by period."""
    drawn = add_random_draws(table, seed).withColumn(
        "_original", F.struct(*map(get_column, table.columns))
    )
    rows = labelled(drawn).where(get_column(label).isNotNull())
    if (size := rows.count()) < folds:
        raise DataError("bad-parameter", f"{size} rows cannot be split into {folds} folds.")
    stratum = get_column(label) if stratify else F.lit(0.0)
    if time is not None:
        rows = cut_periods(rows, time, group, folds)
    elif group is not None:
        rows = deal_groups(rows, group, stratum, folds)
    else:
        turn = F.col("_before") + F.col("_rank")
        rows = add_ranks(rows, stratum).withColumn(FOLD_COLUMN, turn % folds)
    assigned = rows.select("_original.*", "_row", F.col(FOLD_COLUMN).cast("int"))
    return restore_order(assigned, [*table.columns, FOLD_COLUMN], size)


def count_folds(table: DataFrame, key: str) -> int:
    """Few groups or times give fewer folds than were asked for."""
    first, last = table.agg(F.min(FOLD_COLUMN), F.max(FOLD_COLUMN)).collect()[0]
    if first == last:
        message = f'Rows with the same "{key}" stay together, and there is only one value of it.'
        raise DataError("bad-parameter", message)
    return int(last) + 1


class ForwardValidator(CrossValidator):
    """Trains each fold on the earlier periods only."""

    def _kFold(self, dataset: DataFrame) -> list[Any]:
        period = F.col(self.getFoldCol())
        return [
            (dataset.where(period < fold), dataset.where(period == fold))
            for fold in range(self.getNumFolds())
        ]
