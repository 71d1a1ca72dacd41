"""Generates the loan table from a seed: python loan_data.py ROWS OUT.csv"""

import sys
from pathlib import Path

import numpy as np
import polars as pl

LEVELS = [2, 2, 2, 2, 3, 4, 5, 6, 6, 7, 7, 7, 8, 8, 18, 58]
TEXT_WITH_GAPS = 6
FLAGS = 35
HALF_EMPTY = 61
FULL_NUMBERS = 8
POSITIVE_SHARE = 0.08
BLOCK_ROWS = 307_511
WORDS = ["Cash", "Office", "Panel", "Working", "Married", "Block", "Service", "Trade"]


def block(first_id: int, rows: int) -> pl.DataFrame:
    effects = np.random.default_rng(0)
    random = np.random.default_rng(first_id)
    risk = random.logistic(size=rows)
    columns: list[pl.Series] = []

    def with_gaps(column: pl.Series, share: float) -> pl.Series:
        return column.scatter(np.flatnonzero(random.random(rows) < share), None)

    for i, levels in enumerate(LEVELS):
        shares = 1 / np.arange(1, levels + 1)
        codes = random.choice(levels, rows, p=shares / shares.sum())
        risk += effects.normal(0, 0.15, levels)[codes]
        names = pl.Series(f"text_{i}", [f"{WORDS[(i + k) % 8]} {k}" for k in range(levels)])
        column = names.gather(codes)
        columns.append(with_gaps(column, 0.3) if 4 <= i < 4 + TEXT_WITH_GAPS else column)

    for i in range(FLAGS):
        flags = random.random(rows) < effects.uniform(0.02, 0.5)
        risk += effects.normal(0, 0.08) * flags
        columns.append(pl.Series(f"flag_{i}", flags.astype(np.int8)))

    # Real columns move together, which is what makes a solver take many steps.
    factors = random.normal(size=(FULL_NUMBERS, rows))
    risk += 0.4 * factors[0] - 0.3 * factors[1] + 0.5 * (factors[2] > 0.5) * (factors[3] > 0)
    for i, factor in enumerate(factors):
        columns.append(pl.Series(f"amount_{i}", np.exp(9 + i / 2 + 0.5 * factor).round(1)))
    for i in range(HALF_EMPTY):
        values = 0.8 * factors[i % FULL_NUMBERS] + 0.6 * random.normal(size=rows)
        risk += effects.normal(0, 0.03) * values
        scores = (1 / (1 + np.exp(-values))).round(5)
        columns.append(with_gaps(pl.Series(f"score_{i}", scores), 0.5))

    label = (risk > np.quantile(risk, 1 - POSITIVE_SHARE)).astype(np.int8)
    ids = pl.Series("id", np.arange(rows) + first_id)
    return pl.DataFrame([ids, pl.Series("label", label), *columns])


def write(rows: int, path: Path) -> None:
    unfinished = path.with_suffix(".part")
    with unfinished.open("wb") as file:
        for start in range(0, rows, BLOCK_ROWS):
            table = block(start + 1, min(BLOCK_ROWS, rows - start))
            table.write_csv(file, include_header=start == 0)
    unfinished.replace(path)


if __name__ == "__main__":
    write(int(sys.argv[1]), Path(sys.argv[2]))
