"""python with_polars.py WORK FILE. Only the reading or the writing is timed."""

import sys
from pathlib import Path
from time import perf_counter

import polars as pl
import work


def read(path: Path) -> pl.DataFrame:
    return pl.read_csv(path) if path.suffix == ".csv" else pl.read_parquet(path)


def time_reading(path: Path) -> None:
    started = perf_counter()
    table = read(path)
    work.report(table.height, perf_counter() - started)


def time_writing(path: Path) -> None:
    table = read(path)
    target = path.with_name(f"saved-by-polars{path.suffix}")
    started = perf_counter()
    (table.write_csv if path.suffix == ".csv" else table.write_parquet)(target)
    work.report(table.height, perf_counter() - started)


def convert_to_parquet(path: Path) -> None:
    unfinished = path.with_suffix(".part")
    read(path).write_parquet(unfinished)
    unfinished.replace(path.with_suffix(".parquet"))


WORKS = {"read": time_reading, "write": time_writing, "convert": convert_to_parquet}

if __name__ == "__main__":
    WORKS[sys.argv[1]](Path(sys.argv[2]))
