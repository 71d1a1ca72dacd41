"""python with_pyspark.py WORK FILE, on local[2]."""

import sys
from time import perf_counter
from typing import Any

import work
from pyspark.ml import Pipeline
from pyspark.ml.classification import GBTClassifier, LogisticRegression
from pyspark.ml.evaluation import BinaryClassificationEvaluator
from pyspark.ml.feature import Imputer, MinMaxScaler, OneHotEncoder, StringIndexer, VectorAssembler
from pyspark.ml.tuning import CrossValidator, ParamGridBuilder
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as F

CORES = 2


def auc(predictions: DataFrame) -> float:
    return BinaryClassificationEvaluator().evaluate(predictions)


def encoding(text: list[str], numbers: list[str]) -> list[Any]:
    indexes = [f"{name}_index" for name in text]
    vectors = [f"{name}_vector" for name in text]
    return [
        StringIndexer(inputCols=text, outputCols=indexes, handleInvalid="keep"),
        OneHotEncoder(inputCols=indexes, outputCols=vectors),
        VectorAssembler(inputCols=vectors + numbers, outputCol="features"),
    ]


def prepare_loans(spark: SparkSession, path: str) -> tuple[DataFrame, DataFrame]:
    """The schema is spelled out, which spares Spark a pass over the file."""
    with open(path) as file:
        names = file.readline().strip().split(",")
    text = [name for name in names if name.startswith("text")]
    gappy = [name for name in names if name.startswith("score")]
    schema = ", ".join(f"{name} {'string' if name in text else 'double'}" for name in names)
    table = spark.read.csv(path, schema=schema, header=True).cache()
    is_training = F.col("id") <= round(table.count() * work.TRAINING_SHARE)
    numbers = [name for name in names[2:] if name not in text]
    stages = [Imputer(inputCols=gappy, outputCols=gappy), *encoding(text, numbers)]
    prepared = Pipeline(stages=stages).fit(table.filter(is_training)).transform(table)
    rows = prepared.select("id", "label", "features")
    return rows.filter(is_training).repartition(CORES).cache(), rows.filter(~is_training)


def loans(spark: SparkSession, path: str) -> None:
    train, test = prepare_loans(spark, path)
    share = train.agg(F.mean("label")).collect()[0][0]
    weight = F.when(F.col("label") == 1, 0.5 / share).otherwise(0.5 / (1 - share))
    learner = LogisticRegression(regParam=work.LOAN_PENALTY, weightCol="weight")
    work.report(auc(learner.fit(train.withColumn("weight", weight)).transform(test)))


def boosting(spark: SparkSession, path: str) -> None:
    train, test = prepare_loans(spark, path)
    train.count()
    started = perf_counter()
    model = GBTClassifier(maxIter=work.TREES, maxDepth=work.DEPTH, maxBins=work.BINS).fit(train)
    seconds = perf_counter() - started
    work.report(auc(model.transform(test)), seconds)


def search(estimator: Any, grid: ParamGridBuilder, folds: int, train: DataFrame) -> float:
    validator = CrossValidator(
        estimator=estimator,
        estimatorParamMaps=grid.build(),
        evaluator=BinaryClassificationEvaluator(),
        numFolds=folds,
        parallelism=CORES,
        seed=42,
    )
    return max(validator.fit(train).avgMetrics)


def boosting_grid(spark: SparkSession, path: str) -> None:
    """The features are prepared once and not in each fold, which favours Spark."""
    train, _ = prepare_loans(spark, path)
    train.count()
    started = perf_counter()
    learner = GBTClassifier()
    grid = (
        ParamGridBuilder()
        .addGrid(learner.maxDepth, work.GRID_DEPTHS)
        .addGrid(learner.maxBins, work.GRID_BINS)
        .addGrid(learner.maxIter, work.GRID_TREES)
    )
    score = search(learner, grid, work.GRID_FOLDS, train)
    work.report(score, perf_counter() - started)


def iris(spark: SparkSession, path: str) -> None:
    table = spark.read.csv(path, header=True, inferSchema=True)
    labelled = table.withColumn("label", (F.col("species") == "virginica").cast("double"))
    train, _ = labelled.randomSplit([0.8, 0.2], seed=42)
    assembler = VectorAssembler(outputCol="raw")
    learner = LogisticRegression()
    stages: list[Any] = [assembler, MinMaxScaler(inputCol="raw", outputCol="features"), learner]
    grid = (
        ParamGridBuilder()
        .addGrid(assembler.inputCols, work.IRIS_SUBSETS)
        .addGrid(learner.elasticNetParam, work.IRIS_MIXES)
        .addGrid(learner.regParam, work.IRIS_PENALTIES)
    )
    work.report(search(Pipeline(stages=stages), grid, work.IRIS_FOLDS, train.cache()))


def census(spark: SparkSession, path: str) -> None:
    kinds = {name: "int" if name in work.CENSUS_NUMBERS else "string" for name in work.CENSUS_NAMES}
    schema = ", ".join(f"{name} {kind}" for name, kind in kinds.items())
    table = spark.read.csv(path, schema=schema, ignoreLeadingWhiteSpace=True, nullValue="?")
    label = (F.col("income") == ">50K").cast("double").alias("label")
    rows = table.dropna().select(*work.CENSUS_TEXT, *work.CENSUS_NUMBERS, label).cache()
    train, test = rows.randomSplit([0.7, 0.3], seed=42)
    stages = [*encoding(work.CENSUS_TEXT, work.CENSUS_NUMBERS), LogisticRegression()]
    work.report(auc(Pipeline(stages=stages).fit(train).transform(test)))


def session() -> SparkSession:
    return (
        SparkSession.builder.master(f"local[{CORES}]")
        .config("spark.driver.memory", "6g")
        .config("spark.driver.host", "127.0.0.1")
        .config("spark.driver.bindAddress", "127.0.0.1")
        .config("spark.sql.shuffle.partitions", CORES)
        .config("spark.ui.enabled", False)
        .config("spark.ui.showConsoleProgress", False)
        .getOrCreate()
    )


WORKS = {
    "loans": loans,
    "boosting": boosting,
    "grid": boosting_grid,
    "iris": iris,
    "census": census,
}

if __name__ == "__main__":
    WORKS[sys.argv[1]](session(), sys.argv[2])
