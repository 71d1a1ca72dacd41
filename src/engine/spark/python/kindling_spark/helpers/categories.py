"""Indexing and one-hot encoding."""

from pyspark.ml import Estimator, PipelineModel
from pyspark.ml.feature import OneHotEncoder, StringIndexerModel
from pyspark.ml.functions import array_to_vector
from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F

from .constants import MAX_ONE_HOT_LEVELS, MISSING_LEVEL, UNSEEN_LEVEL
from .stages import (
    Configurable,
    DataError,
    Step,
    WithColumns,
    as_text,
    get_column,
    get_levels,
    put_columns,
)

MAX_LEVELS = 1_000_000


def count_levels(table: DataFrame, names: list[str]) -> list[dict[str | None, int]]:
    """How often each value occurs in each of the columns, in one pass."""
    counts: list[dict[str | None, int]] = [{} for _ in names]
    if not names:
        return counts
    cells = table.select(F.posexplode(F.array(*(as_text(table, name) for name in names))))
    found = cells.groupBy("pos", "col").count().take(MAX_LEVELS + 1)
    if len(found) > MAX_LEVELS:
        raise DataError("too-many-levels", f"{names} have over {MAX_LEVELS:,} distinct values.")
    for position, level, count in found:
        counts[position][level] = count
    return counts


def sort_levels(counts: dict[str | None, int], order: str) -> list[str | None]:
    """Ties are sorted by text, with the missing level last."""
    texts = sorted((text for text in counts if text is not None), reverse=order == "alphabetDesc")
    levels: list[str | None] = [*texts, *([None] if None in counts else [])]
    sign = {"frequencyDesc": -1, "frequencyAsc": 1}.get(order, 0)
    return sorted(levels, key=lambda level: sign * counts[level])


class CategoryIndexerModel(Step):
    defaults = {"inputCols": [], "outputCols": [], "levels": [], "usual": [], "unseen": ""}

    def _transform(self, dataset: DataFrame) -> DataFrame:
        texts: dict[str, Column] = {}
        labels, indexes = [], {}
        for position, name in enumerate(self["inputCols"]):
            if name not in dataset.columns:
                continue
            levels, missing = self["levels"][position], MISSING_LEVEL
            while missing in levels:
                missing = f"({missing})"
            labels.append([missing if level is None else level for level in levels])
            code = F.col(f"_code{len(texts)}")
            texts[f"_level{len(texts)}"] = F.coalesce(as_text(dataset, name), F.lit(missing))
            other = {
                "most-frequent": F.lit(float(self["usual"][position])),
                "own": code,
                "error": F.raise_error(
                    F.lit(f'"{name}" has a value that was not in the training rows.')
                ),
            }[self["unseen"]]
            names = labels[-1] + ([UNSEEN_LEVEL] if self["unseen"] == "own" else [])
            index = F.when(code < len(levels), code).otherwise(other)
            indexes[self["outputCols"][position]] = index.alias(
                "_",
                metadata={
                    "rarerClass": dataset.schema[name].metadata.get("rarerClass", ""),
                    "ml_attr": {"type": "nominal", "vals": names},
                },
            )
        if not texts:
            return dataset
        codes = [f"_code{position}" for position in range(len(texts))]
        indexer = StringIndexerModel.from_arrays_of_labels(labels, [*texts], codes, "keep")
        coded = indexer.transform(dataset.withColumns(texts))
        return put_columns(coded, indexes).drop(*texts, *codes)


class LabelIndexerModel(Step):
    """Indexes a true label: a class that training lacked gets its own code, and a gap stays."""

    defaults = {"inputCol": "", "outputCol": "", "levels": []}

    def _transform(self, dataset: DataFrame) -> DataFrame:
        name, output, known = self["inputCol"], self["outputCol"], self["levels"]
        found = count_levels(dataset, [name])[0]
        levels = [*known, *sorted(text for text in found if text is not None and text not in known)]
        coded = CategoryIndexerModel(
            inputCols=[name],
            outputCols=[output],
            levels=[levels],
            usual=[0],
            unseen="most-frequent",
        ).transform(dataset)
        if None in known:
            return coded
        index = F.when(get_column(name).isNotNull(), get_column(output))
        return put_columns(
            coded, {output: index.alias("_", metadata=coded.schema[output].metadata)}
        )


def to_label_indexer(indexer: CategoryIndexerModel, name: str) -> LabelIndexerModel:
    position = indexer["inputCols"].index(name)
    return LabelIndexerModel(
        inputCol=name, outputCol=indexer["outputCols"][position], levels=indexer["levels"][position]
    )


class CategoryIndexer(Configurable, Estimator[CategoryIndexerModel]):
    """StringIndexer, but missing is a level, and an unseen value can become the most frequent."""

    defaults = {
        "inputCols": [],
        "outputCols": [],
        "stringOrderType": "frequencyDesc",
        "labels": None,
        "unseen": "most-frequent",
        "keepCodes": False,
    }

    def _fit(self, dataset: DataFrame) -> CategoryIndexerModel:
        all_levels, usual = [], []
        names = self["inputCols"]
        for name, counts in zip(names, count_levels(dataset, names), strict=True):
            levels = sort_levels(counts, self["stringOrderType"])
            if fixed := get_levels(dataset, name) if self["keepCodes"] else self["labels"]:
                levels = [*dict.fromkeys(fixed), *([None] if None in counts else [])]
            known = (level for level in sort_levels(counts, "frequencyDesc") if level in levels)
            if not levels:
                raise DataError("empty-table", "There are no rows to learn categories from.")
            all_levels.append(levels)
            usual.append(levels.index(next(known, levels[0])))
        shared = {name: self[name] for name in ("inputCols", "outputCols", "unseen")}
        return CategoryIndexerModel(levels=all_levels, usual=usual, **shared)


class CategoryEncoderModel(Step):
    defaults = {"inputCols": [], "outputCols": [], "widths": []}

    def _transform(self, dataset: DataFrame) -> DataFrame:
        codes: dict[str, Column] = {}
        vectors = {}
        for name, output, width in zip(
            self["inputCols"], self["outputCols"], self["widths"], strict=True
        ):
            if name in dataset.columns and width == 0:
                nothing = array_to_vector(F.array().cast("array<double>"))
                vectors[output] = nothing.alias("_", metadata={"ml_attr": {"num_attrs": 0}})
            elif name in dataset.columns:
                # Every code past the last slot becomes one more level, which MLlib then drops.
                levels = {"ml_attr": {"type": "nominal", "num_vals": width + 1}}
                vectors[output] = F.col(f"_vector{len(codes)}")
                codes[f"_code{len(codes)}"] = F.least(name, F.lit(float(width))).alias(
                    "_", metadata=levels
                )
        encoded = [f"_vector{position}" for position in range(len(codes))]
        if codes:
            dataset = put_columns(dataset, codes)
            encoder = OneHotEncoder(inputCols=[*codes], outputCols=encoded)
            dataset = encoder.fit(dataset).transform(dataset)
        return put_columns(dataset, vectors).drop(*codes, *encoded)


class CategoryEncoder(Configurable, Estimator[PipelineModel]):
    """OneHotEncoder for any column of categories, even with missing values or a single level."""

    defaults = {"inputCols": [], "outputCols": [], "dropLast": True, "unseen": "most-frequent"}

    def _fit(self, dataset: DataFrame) -> PipelineModel:
        names, unseen = self["inputCols"], self["unseen"]
        codes = [f"_codes{position}" for position in range(len(names))]
        indexer = CategoryIndexer(
            inputCols=names, outputCols=codes, unseen=unseen, keepCodes=True
        ).fit(dataset)
        widths = []
        for name, levels in zip(names, indexer["levels"], strict=True):
            if len(levels) > MAX_ONE_HOT_LEVELS:
                raise DataError(
                    "too-many-levels",
                    f'"{name}" has {len(levels):,} distinct values, too many to encode.',
                )
            # If unseen values have their own level, only that level is encoded as all zeros.
            has_own = unseen == "own" and not get_levels(dataset, name)
            drops = levels[-1] == UNSEEN_LEVEL or (self["dropLast"] and not has_own)
            widths.append(len(levels) - drops)
        encoder = CategoryEncoderModel(
            inputCols=codes, outputCols=self["outputCols"], widths=widths
        )
        return PipelineModel([indexer, encoder, WithColumns(drop=codes)])
