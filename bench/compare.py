"""Runs each side of each benchmark in turn and prints the table."""

import argparse
import json
import os
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any

import pipelines
from accuracy import compare_accuracy
from analysis import ANALYSES
from measure import measure

BENCH = Path(__file__).resolve().parent
EXAMPLES = BENCH.parent / "resources" / "examples"
DATA = Path(os.environ.get("KINDLING_BENCH_DATA", BENCH.parent / ".cache" / "bench")).resolve()
LOAN_ROWS = 307_511
# A side that takes longer than this is run once, as its noise is small beside the ratio.
LONG_SECONDS = 20


@dataclass
class Side:
    name: str
    command: list[str]
    read: Callable[[Any], tuple[float, float | None]]
    target: str = ""
    seconds: list[float] = field(default_factory=list)
    peak_bytes: int = 0
    score: float = 0

    def run(self) -> None:
        usage = measure(self.command)
        self.score, own_seconds = self.read(json.loads(usage.output.strip().splitlines()[-1]))
        self.seconds.append(own_seconds or usage.seconds)
        self.peak_bytes = max(self.peak_bytes, usage.peak_bytes)
        print(f"  {self.name}: {self.seconds[-1]:.2f} s", file=sys.stderr, flush=True)


@dataclass
class Comparison:
    title: str
    sides: list[Side]
    """Kindling comes first."""
    tolerance: float
    shows_score: bool = True


def run_command(pipeline: Path) -> list[str]:
    return ["node", str(BENCH.parent / "bin" / "kindling.js"), "run", str(pipeline), "--json"]


def kindling(
    pipeline: Path, timed_node: str | None = None, name: str = "Kindling", target: str = ""
) -> Side:
    def read(report: Any) -> tuple[float, float | None]:
        nodes = report["nodes"]
        score = (
            nodes["tune"]["result"]["score"]
            if "tune" in nodes
            else nodes["test"]["result"]["metrics"]["areaUnderROC"]
        )
        return score, nodes[timed_node]["seconds"] if timed_node else None

    return Side(name, run_command(pipeline), read, target)


def peer(name: str, script: str, work: str, data: Path, target: str) -> Side:
    command = [sys.executable, str(BENCH / "peers" / f"with_{script}.py"), work, str(data)]
    return Side(name, command, lambda answer: (answer["score"], answer["seconds"]), target)


def loan_file(rows: int) -> Path:
    path = DATA / f"loans-{rows}.csv"
    if not path.exists():
        DATA.mkdir(parents=True, exist_ok=True)
        subprocess.run(
            [sys.executable, str(BENCH / "loan_data.py"), str(rows), str(path)], check=True
        )
    return path


def loans() -> Comparison:
    data = loan_file(LOAN_ROWS)
    sides = [
        kindling(pipelines.logistic(data), target="under 1 GB"),
        peer("PySpark", "pyspark", "loans", data, "10×"),
        peer("pandas, scikit-learn", "scikit_learn", "pandas", data, "3×"),
        peer("Polars, scikit-learn", "scikit_learn", "polars", data, "1×"),
    ]
    return Comparison("Loans, whole process", sides, 0.002)


def loan_parquet() -> Path:
    source = loan_file(LOAN_ROWS)
    path = source.with_suffix(".parquet")
    if not path.exists():
        subprocess.run(peer("Polars", "polars", "convert", source, "").command, check=True)
    return path


def compare_file_work(title: str, work: str, data: Path, slowest: float) -> Comparison:
    """`slowest` is the most that Kindling's time may be over Polars'. The score is the row count."""
    timed_node = "load" if work == "read" else "save"

    def read(report: Any) -> tuple[float, float]:
        node = report["nodes"][timed_node]
        return node["tables"]["table"]["rows"], node["seconds"]

    sides = [
        Side("Kindling", run_command(pipelines.file_work(data, work)), read),
        peer("Polars", "polars", work, data, f"{1 / slowest:.2f}×"),
    ]
    return Comparison(title, sides, 0, shows_score=False)


def read_csv() -> Comparison:
    return compare_file_work("Read CSV", "read", loan_file(LOAN_ROWS), 1.5)


def write_csv() -> Comparison:
    return compare_file_work("Write CSV", "write", loan_file(LOAN_ROWS), 2.5)


def read_parquet() -> Comparison:
    return compare_file_work("Read Parquet", "read", loan_parquet(), 3)


def write_parquet() -> Comparison:
    return compare_file_work("Write Parquet", "write", loan_parquet(), 3)


def compare_analysis(name: str) -> Comparison:
    data, own = loan_file(LOAN_ROWS), ANALYSES[name]
    pipeline = data.with_name(f"{data.stem}-{name}.kindling")
    pipeline.write_text(json.dumps({"kindling": 1, "nodes": own.nodes(data)}))

    def read(report: Any) -> tuple[float, float]:
        return own.score(report["nodes"]), report["nodes"]["timed"]["seconds"]

    other = peer(own.peer, "analysis", name, data, "0.5×")
    sides = [Side("Kindling", run_command(pipeline), read), other]
    return Comparison(own.title, sides, own.tolerance, shows_score=name == "svm")


def boosting() -> Comparison:
    data = loan_file(LOAN_ROWS)
    sides = [
        kindling(pipelines.boosting(data), "model"),
        peer("LightGBM", "boosters", "lightgbm", data, "1×"),
        peer("XGBoost", "boosters", "xgboost", data, "1×"),
        peer("PySpark", "pyspark", "boosting", data, "10×"),
    ]
    # MLlib's boosting takes gradient steps where the other two take Newton steps.
    return Comparison("Boosting, fit only", sides, 0.02)


def boosted_trees() -> Comparison:
    data = loan_file(LOAN_ROWS)

    def read(report: Any) -> tuple[float, float]:
        nodes = report["nodes"]
        return nodes["test"]["result"]["metrics"]["logLoss"], nodes["model"]["seconds"]

    sides = [
        Side("Kindling", run_command(pipelines.boosted_trees(data)), read),
        peer("LightGBM", "lightgbm", "trees", data, "1×"),
    ]
    # The tolerance is 1% of the loss.
    return Comparison("Boosted trees, fit only (log loss)", sides, 0.0026)


def grid() -> Comparison:
    data = loan_file(LOAN_ROWS)
    sides = [
        kindling(pipelines.boosting_grid(data), "tune", target="under 2 GB"),
        peer("PySpark", "pyspark", "grid", data, "20×"),
    ]
    return Comparison("Boosting grid, search only", sides, 0.01)


def iris() -> Comparison:
    data = EXAMPLES / "data" / "iris.csv"
    sides = [
        kindling(EXAMPLES / "iris-virginica.kindling"),
        peer("PySpark", "pyspark", "iris", data, "100×"),
        peer("GridSearchCV", "scikit_learn", "iris", data, "5×"),
    ]
    return Comparison("Iris grid, whole process", sides, 0.01)


def census() -> Comparison:
    data = EXAMPLES / "data" / "census.csv"
    sides = [
        kindling(EXAMPLES / "census.kindling"),
        peer("PySpark", "pyspark", "census", data, "10×"),
        peer("pandas, scikit-learn", "scikit_learn", "census", data, "2×"),
    ]
    # scikit-learn's split picks other rows.
    return Comparison("Census, whole process", sides, 0.01)


def scaling() -> Comparison:
    tenfold = pipelines.logistic(loan_file(10 * LOAN_ROWS))
    sides = [
        kindling(pipelines.logistic(loan_file(LOAN_ROWS))),
        kindling(tenfold, name="Kindling, 10× the rows", target="at most 12×; memory 11×"),
    ]
    return Comparison("Loans, ten times the rows", sides, 0.015)


COMPARISONS = {
    comparison.__name__: comparison
    for comparison in (
        loans,
        read_csv,
        write_csv,
        read_parquet,
        write_parquet,
        boosting,
        boosted_trees,
        grid,
        iris,
        census,
        scaling,
    )
} | {name: partial(compare_analysis, name) for name in ANALYSES}


def run_comparison(comparison: Comparison, repeats: int) -> list[str]:
    print(comparison.title, file=sys.stderr)
    for _ in range(repeats):
        for side in comparison.sides:
            if not side.seconds or side.seconds[0] < LONG_SECONDS:
                side.run()
    own = comparison.sides[0]
    rows = []
    for side in comparison.sides:
        if abs(side.score - own.score) > comparison.tolerance:
            sys.exit(f"{comparison.title}: {side.name} scores {side.score}, Kindling {own.score}.")
        seconds = median(side.seconds)
        title, ratio = (
            (comparison.title, "") if side is own else ("", f"{seconds / median(own.seconds):.2f}×")
        )
        cells = [
            title,
            side.name,
            f"{seconds:.2f}",
            ratio,
            side.target,
            f"{side.peak_bytes / 1e6:,.0f}",
            f"{side.score:.4f}" if comparison.shows_score else "",
        ]
        rows.append(f"| {' | '.join(cells)} |")
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(prog="npm run bench --", description=__doc__)
    names = [*COMPARISONS, "accuracy"]
    parser.add_argument("--only", nargs="+", choices=names, default=names)
    parser.add_argument("--without", nargs="+", default=[], metavar="PEER", help="such as PySpark")
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    print("| Work | Side | Seconds | Ratio | Target | Peak MB | Score |")
    print("| --- | --- | --: | --: | --- | --: | --: |")
    for name in filter(COMPARISONS.__contains__, options.only):
        comparison = COMPARISONS[name]()
        comparison.sides = [
            side for side in comparison.sides if not side.name.startswith(tuple(options.without))
        ]
        print("\n".join(run_comparison(comparison, options.repeats)), flush=True)
    if "accuracy" in options.only and "CatBoost" not in options.without:
        compare_accuracy(DATA)


if __name__ == "__main__":
    main()
