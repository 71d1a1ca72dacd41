"""Reads counts and samples from tables. Only runs use these."""

import base64
import io
import math
from typing import Any

from pyspark.errors import AnalysisException
from pyspark.ml.feature import Interaction, VectorAssembler
from pyspark.ml.linalg import VectorUDT
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as F

from ..helpers.stages import DataError, as_text, flatten_stages, get_column, get_levels, quote_name

KINDLING_TYPES = {
    **dict.fromkeys(["long", "integer", "short", "byte"], "integer"),
    **dict.fromkeys(["double", "float", "decimal"], "number"),
    **dict.fromkeys(["timestamp", "timestamp_ntz"], "timestamp"),
    "boolean": "boolean",
    "date": "date",
}


def count_rows(table: DataFrame, computed: list[str]) -> int:
    counts = [F.count(get_column(name)) for name in computed]
    return int(table.agg(F.count("*"), *counts).collect()[0][0])


def sample_table(table: DataFrame, rows: int, outOf: int | None = None) -> dict[str, Any]:
    """The first rows or, if the total `outOf` is given, a random sample."""
    columns = []
    for field in table.schema:
        levels = get_levels(table, field.name)
        kind = "index" if levels else KINDLING_TYPES.get(field.dataType.typeName(), "text")
        kind = "vector" if field.dataType == VectorUDT() else kind
        columns.append({"name": field.name, "type": kind, "levels": levels or []})
    if outOf is not None and outOf > rows:
        table = table.sample(fraction=rows / outOf, seed=42)
    return {"columns": columns, "rows": table.take(rows) if rows else []}


def find_unseen(indexer: Any, table: DataFrame, sources: list[str]) -> list[dict[str, Any]]:
    columns = zip(indexer["inputCols"], indexer["levels"], indexer["usual"], strict=True)
    known = [column for column in columns if column[0] in sources and column[0] in table.columns]
    if not known:
        return []
    cells = table.select(F.posexplode(F.array(*(as_text(table, name) for name, _, _ in known))))
    counts = cells.groupBy("pos", "col").count().orderBy("col").take(100_000)
    findings = []
    for position, (name, levels, usual) in enumerate(known):
        seen = set(levels)
        new = {text: rows for own, text, rows in counts if own == position and text not in seen}
        finding = {"kind": "unseen", "name": name, "values": [*new], "rows": sum(new.values())}
        findings.append({**finding, "unseen": indexer["unseen"], "usual": levels[usual]})
    return findings


def find_missing_values(table: DataFrame, references: list[str]) -> list[dict[str, Any]]:
    chosen = table.select(*references)
    names = [field.name for field in chosen.schema if field.dataType != VectorUDT()]
    if not names:
        return []
    cells = ", ".join(f"CAST({quote_name(name)} AS DOUBLE)" for name in names)
    numbers = chosen.selectExpr(f"posexplode(array({cells}))")
    faulty = numbers.where(F.col("col").isNull() | (F.abs("col") == math.inf))
    counts = faulty.groupBy("pos", F.col("col").isNull()).count().orderBy("pos").collect()
    return [
        {"kind": "missing" if is_missing else "infinite", "name": names[position], "rows": rows}
        for position, is_missing, rows in counts
    ]


def audit_stages(model: Any, table: DataFrame, sources: list[str]) -> list[dict[str, Any]]:
    """Finds the unseen categories and missing values in each stage's input, up to the first error."""
    findings: list[dict[str, Any]] = []
    for stage in flatten_stages(model):
        if type(stage).__name__ == "CategoryIndexerModel":
            findings += find_unseen(stage, table, sources)
        elif isinstance(stage, (VectorAssembler, Interaction)):
            findings += find_missing_values(table, stage.getInputCols())
        findings = [finding for finding in findings if finding["rows"]]
        if any(finding.get("unseen", "error") == "error" for finding in findings):
            break
        table = stage.transform(table)
    return findings


def refuse_logged_table(spark: SparkSession, uri: str) -> None:
    """Reading the files of such a table without its log would bring back deleted rows."""
    logs = {
        "Delta": "/_delta_log/*.json",
        "Hudi": "/.hoodie/hoodie.properties",
        "Iceberg": "/metadata/*.metadata.json",
    }
    for kind, log in logs.items():
        try:
            spark.read.format("binaryFile").load(uri.rstrip("/") + log).inputFiles()
        except AnalysisException:
            continue
        raise DataError(
            "unsupported-format",
            f'"{uri}" holds a table in {kind} format, which Kindling cannot read on a cluster. '
            "Export it as Parquet, and load that.",
        )


def read_file_start(uri: str) -> dict[str, str]:
    """The first rows of a file, or of a folder of parts, as a small file of the same kind."""
    spark = SparkSession.active()
    refuse_logged_table(spark, uri)
    name = spark.read.format("binaryFile").load(uri).select("path").take(1)[0][0]
    if name.endswith((".parquet", ".pq")):
        import pyarrow.parquet

        buffer = io.BytesIO()
        pyarrow.parquet.write_table(spark.read.parquet(uri).limit(100).toArrow(), buffer)
        content = buffer.getvalue()
    else:
        lines = spark.read.text(name).select(F.col("value").cast("binary")).take(10_000)
        content = b"".join(bytes(line[0]) + b"\n" for line in lines)
    return {"name": name.removesuffix(".gz"), "bytes": base64.b64encode(content).decode()}


def value_by_class(table: DataFrame, label: str, name: str) -> list[Any]:
    return table.groupBy(as_text(table, label)).agg(F.first(get_column(name))).collect()


def rows_by_name(table: DataFrame) -> dict[str, dict[str, Any]]:
    """The rows of a small table, by its first column."""
    return {row[0]: dict(zip(table.columns[1:], row[1:], strict=True)) for row in table.collect()}


def count_present(table: DataFrame, names: list[str]) -> list[int]:
    return list(
        table.agg(F.count("*"), *(F.count(get_column(name)) for name in names)).collect()[0][1:]
    )


def count_key_matches(left: DataFrame, right: DataFrame, keys: list[list[str]]) -> list[int]:
    """The matching pairs, the rows of each side that have a match, and the most matches for one row."""
    names = [f"key{position}" for position in range(len(keys))]
    tallies = [
        table.groupBy(
            *(get_column(pair[side]).alias(name) for pair, name in zip(keys, names, strict=True))
        ).agg(F.count("*").alias(f"n{side}"))
        for side, table in enumerate((left, right))
    ]
    sums = (
        tallies[0]
        .join(tallies[1], names)
        .selectExpr("sum(n0 * n1)", "sum(n0)", "sum(n1)", "max(n1)")
    )
    return [figure or 0 for figure in sums.collect()[0]]
