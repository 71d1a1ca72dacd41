"""Reading and writing files."""

import glob
import os
import re
import shutil
import tempfile
from collections.abc import Callable
from typing import Any

from pyspark.ml.functions import vector_to_array
from pyspark.ml.linalg import VectorUDT
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as F

from .constants import MISSING_MARKERS, SERIAL_OF_1970, TWO_DIGIT_YEAR_PIVOT
from .stages import DataError, Step, get_column, get_levels, quote_name


def quote_text(text: str) -> str:
    return "'" + text.replace("\\", "\\\\").replace("'", "\\'") + "'"


def escape_path(path: str) -> str:
    """Escapes brackets and stars, which Spark reads as a pattern. A URI may be a pattern."""
    return path if "://" in path else re.sub(r"([*?\[\]{}])", r"\\\1", path)


def build_parse_sql(cell: str, kind: str, form: str | None) -> str:
    """SQL that reads text as that type, or gives NULL. `form` is a decimal sign or a date pattern."""
    if kind == "boolean":
        return f"try_cast(regexp_replace({cell}, '[.]0$', '') AS BOOLEAN)"
    if kind in ("date", "timestamp_ntz"):
        moment = f"try_to_timestamp({cell}, {quote_text(form or 'yyyyMMdd')})"
        if form and "yyy" not in form:
            # Spark puts every two-digit year after 2000, but the later ones mean the 1900s.
            moment = f"{moment} - make_interval(IF(year({moment}) >= {2000 + TWO_DIGIT_YEAR_PIVOT}, 100, 0))"
        iso = f"IF({cell} RLIKE '^[0-9]{{4}}-', try_cast({cell} AS TIMESTAMP), NULL)"
        days = f"IF({cell} RLIKE '^[0-9]{{5}}([.]|$)', try_cast({cell} AS DOUBLE) - {SERIAL_OF_1970}, NULL)"
        return f"CAST(coalesce({moment}, {iso}, timestamp_seconds(round({days} * 86400, 3))) AS {kind})"
    thousands = "[.'’]" if form == "," else "[,'’]"
    noise = thousands + r"(?=\d{3}(?!\d)|\d\d,\d\d)|[)\h\p{Sc}]|(?<=\d)[,.]0*$"
    bare = f"regexp_replace({cell}, {quote_text(noise)}, '')"
    bare = f"replace(translate({bare}, ',(−', '.--'), '%', 'e-2')"
    if form == ",":
        return f"try_cast({bare} AS {kind})"
    return f"coalesce(try_cast({cell} AS {kind}), try_cast({bare} AS {kind}))"


def with_types(
    table: DataFrame,
    types: dict[str, str],
    missing: list[str] | None = None,
    forms: dict[str, str] | None = None,
    keep: bool = False,
) -> DataFrame:
    """Converts the columns. A cell that is neither valid nor a missing marker is an error."""
    usual = ", ".join(map(quote_text, MISSING_MARKERS))
    numbers = [marker for marker in missing or [] if re.fullmatch(r"-?\d+(\.\d*)?", marker)]
    stored = dict(table.dtypes)
    columns = []
    for name, kind in types.items():
        value = quote_name(name) if name in stored else ".".join(map(quote_name, name.split(".")))
        source = stored.get(name, "string")
        if source.startswith(("array", "struct", "map")):
            value = f"to_json({value})"
        for marker in (missing or []) if source == "string" else []:
            value = f"nullif({value}, {quote_text(marker)})"
        if source == "string" and kind != "string":
            fault = f"""concat({quote_text(f'"{name}" holds "')}, {value}, '", which is not a valid {kind}. Set its type in Load. [wrong-type]')"""
            otherwise = f"IF({value} IS NULL OR lower(trim({value})) IN ({usual}), NULL, raise_error({fault}))"
            value = (
                f"coalesce({build_parse_sql(value, kind, (forms or {}).get(name))}, {otherwise})"
            )
        value = f"CAST({value} AS {kind})"
        if kind == "double":
            value = f"nanvl({value}, NULL)"
        for marker in numbers if kind in ("double", "bigint") else []:
            value = f"nullif({value}, {marker})"
        columns.append(f"{value} AS {quote_name(name)}")
    others = [quote_name(name) for name in table.columns if keep and name not in types]
    return table.selectExpr(*columns, *others)


class ReadColumns(Step):
    """Reads some columns of a new table as the training file was read."""

    defaults = {"types": {}, "missing": [], "forms": {}}

    def _transform(self, dataset: DataFrame) -> DataFrame:
        return with_types(dataset, self["types"], self["missing"], self["forms"], keep=True)


def read_cells(
    spark: SparkSession,
    path: str,
    names: list[str],
    skipRows: int = 0,
    skipMalformed: bool = False,
    emptyTail: bool = False,
    **options: Any,
) -> DataFrame:
    """Reads delimited text as trimmed strings. A row with too many or too few cells is an error."""
    spark.conf.set("spark.sql.legacy.javaCharsets", "true")
    cells = spark.read.csv(
        path,
        schema=", ".join(f"{quote_name(name)} string" for name in [*names, "_original"]),
        columnNameOfCorruptRecord="_original",
        ignoreLeadingWhiteSpace=True,
        ignoreTrailingWhiteSpace=True,
        unescapedQuoteHandling="STOP_AT_CLOSING_QUOTE",
        **options,
    )
    if skipRows:
        cells = cells.withColumn("_row", F.monotonically_increasing_id()).where(
            F.col("_row") >= skipRows
        )
    # Spark also rejects blank lines and to empty cells past the last column, which do no harm.
    line, separator = F.col("_original"), "\\Q" + options["sep"] + "\\E"
    masked = F.regexp_replace(line, '"[^"]*"', "q")
    has_enough = F.regexp_count(masked, F.lit(separator)) + 1 >= len(names)
    has_extra = F.regexp_count(
        F.regexp_replace(masked, f"({separator}|\\s)*$", ""), F.lit(separator)
    ) >= len(names)
    is_valid = line.isNull() | (has_enough & ~has_extra)
    fault = F.concat(
        F.lit(f"This row does not have {len(names)} cells: "),
        F.substring(line, 1, 200),
        F.lit(" [malformed-row]"),
    )
    is_kept = (
        F.when(is_valid, True)
        .when(F.lit(skipMalformed) | line.rlike(r"^\s*$"), False)
        .otherwise(F.raise_error(fault))
    )
    tidy = [
        f"nullif(regexp_replace({name}, '^\\ufeff|\\r(?=\\n)', ''), '') AS {name}"
        for name in map(quote_name, names)
    ]
    # Spark checks a row only in the columns that it reads, unless it is told to read them all.
    spark.conf.set("spark.sql.csv.parser.columnPruning.enabled", "false")
    cells = cells.where(is_kept).selectExpr(*tidy)
    if not emptyTail:
        return cells
    # Spreadsheets write rows of empty cells below a table, which are not part of it.
    rows = cells.withColumn("_row", F.monotonically_increasing_id())
    filled = rows.where(f"coalesce({', '.join(map(quote_name, names))}) IS NOT NULL")
    return rows.where(F.col("_row") <= filled.agg(F.max("_row")).collect()[0][0]).drop("_row")


def read_column(
    spark: SparkSession, path: str, names: list[str], skipLines: int, encoding: str, **options: str
) -> DataFrame:
    """Reads one column in which a blank line is a missing value, except at the end."""
    spark.conf.set("spark.sql.legacy.javaCharsets", "true")
    line = F.regexp_replace(F.decode(F.col("value").cast("binary"), encoding), "^\ufeff", "")
    lines = spark.read.text(path).select(
        line.alias("line"), F.monotonically_increasing_id().alias("row")
    )
    last = lines.where(F.col("line").rlike(r"\S")).agg(F.max("row")).collect()[0][0]
    trimmed = {"ignoreLeadingWhiteSpace": "true", "ignoreTrailingWhiteSpace": "true"}
    cell = F.from_csv("line", "cell string", {**options, **trimmed})["cell"]
    rows = lines.where(F.col("row").between(skipLines, last))
    return rows.select(F.nullif(cell, F.lit("")).alias(names[0]))


def read_parquet_folder(spark: SparkSession, path: str) -> DataFrame:
    """The columns of all parts, and the partitions as text, so that 01 does not become 1."""
    spark.conf.set("spark.sql.sources.partitionColumnTypeInference.enabled", "false")
    return spark.read.parquet(path, mergeSchema=True)


def read_parts(
    files: dict[str, dict[str, str | None]], read: Callable[[str], DataFrame]
) -> DataFrame:
    """The rows of the files in this order, each with its own values in further columns."""
    tables = [
        read(escape_path(path)).withColumns(
            {name: F.lit(value).cast("string") for name, value in values.items()}
        )
        for path, values in files.items()
    ]
    # Joining in pairs keeps the plan shallow however many files there are.
    while len(tables) > 1:
        pairs = [tables[start : start + 2] for start in range(0, len(tables), 2)]
        tables = [
            pair[0].unionByName(pair[1], allowMissingColumns=True) if len(pair) > 1 else pair[0]
            for pair in pairs
        ]
    return tables[0]


def with_seconds(table: DataFrame, ticks_per_second: dict[str, int]) -> DataFrame:
    """Durations, which Parquet stores as whole numbers of some unit, in seconds."""
    return table.withColumns(
        {name: get_column(name) / ticks for name, ticks in ticks_per_second.items()}
    )


def with_row_numbers(table: DataFrame, name: str) -> DataFrame:
    """A first column that counts from 1 in the order of the file, without a shuffle."""
    rows = table.withColumn("_row", F.monotonically_increasing_id()).cache()
    partition = F.shiftright("_row", 33)
    sizes = dict(map(tuple, rows.groupBy(partition).count().collect()))
    starts = [1]
    for index in range(max(sizes, default=0)):
        starts.append(starts[-1] + sizes.get(index, 0))
    number = F.get(F.lit(starts), partition.cast("int")) + F.col("_row") % 2**33
    return rows.select(number.alias(name), *map(get_column, table.columns))


def flatten_columns(table: DataFrame) -> DataFrame:
    """An index as its code, and a vector as a column for each slot, named by its position."""
    columns = []
    for field in table.schema:
        column = get_column(field.name)
        if field.dataType != VectorUDT():
            columns.append(
                column.cast("long").alias(field.name) if get_levels(table, field.name) else column
            )
            continue
        width = sum(len(row[0]) for row in table.select(column).take(1))
        columns += [
            vector_to_array(column)[slot].alias(f"{field.name}.{slot}") for slot in range(width)
        ]
    return table.select(*columns)


def escape_formulas(table: DataFrame) -> DataFrame:
    """Puts an apostrophe before text that a spreadsheet would evaluate."""
    formula = r"^(?=[\t\r]|\s*[-=+@＝＋－＠])(?![-+]?[\d.,]*$)"
    columns = [
        (
            F.regexp_replace(get_column(name), formula, "'")
            if kind == "string"
            else get_column(name)
        ).alias(re.sub(formula, "'", name))
        for name, kind in table.dtypes
    ]
    return table.select(*columns)


def write_table(table: DataFrame, path: str, format: str, **options: Any) -> None:
    """A URI becomes a folder of parts, as usual. A plain path becomes one file, atomically."""
    if "://" in path:
        # Overwriting empties a folder, so only one that is named like a data file is replaced.
        mode = "overwrite" if re.search(r"\.(csv|tsv|parquet|jsonl?)/?$", path) else "errorifexists"
        table.write.save(path, format, mode, **options)
        return
    if os.path.isdir(path):
        raise DataError("cannot-write", f'"{path}" is a folder. Choose a file name.')
    os.makedirs(os.path.dirname(path), exist_ok=True)
    scratch = tempfile.mkdtemp(prefix="kindling-", dir=os.path.dirname(path))
    try:
        table.coalesce(1).write.save("file:" + os.path.join(scratch, "parts"), format, **options)
        parts = glob.glob(os.path.join(glob.escape(scratch), "parts", "part-*"))
        if not parts:
            raise DataError(
                "cannot-write", f'The cluster does not share the folder of "{path}". Save to a URI.'
            )
        os.replace(parts[0], path)
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
