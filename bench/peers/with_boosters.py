"""python with_boosters.py lightgbm|xgboost FILE. Times the fit alone, binning included."""

import os
import sys
from time import perf_counter
from typing import Any

import numpy as np
import polars as pl
import polars.selectors as columns
import work
from sklearn.metrics import roc_auc_score


def with_lightgbm(features: Any, label: Any, is_text: list[bool]) -> Any:
    import lightgbm

    started = perf_counter()
    settings = {
        "objective": "binary",
        "max_depth": work.DEPTH,
        "num_leaves": 2**work.DEPTH,
        "max_bin": work.BINS,
        "learning_rate": work.STEP,
        "num_threads": os.cpu_count(),
        "verbose": -1,
    }
    categories = [i for i, text in enumerate(is_text) if text]
    data = lightgbm.Dataset(features, label, categorical_feature=categories)
    return lightgbm.train(settings, data, work.TREES).predict, perf_counter() - started


def with_xgboost(features: Any, label: Any, is_text: list[bool]) -> Any:
    import xgboost

    started = perf_counter()
    settings = {
        "objective": "binary:logistic",
        "tree_method": "hist",
        "max_depth": work.DEPTH,
        "max_bin": work.BINS,
        "eta": work.STEP,
    }
    types = ["c" if text else "q" for text in is_text]
    data = xgboost.QuantileDMatrix(
        features, label, max_bin=work.BINS, feature_types=types, enable_categorical=True
    )
    return xgboost.train(settings, data, work.TREES).inplace_predict, perf_counter() - started


def main(library: str, path: str) -> None:
    table = pl.read_csv(path).drop("id")
    label = table.drop_in_place("label").to_numpy()
    cut = round(len(label) * work.TRAINING_SHARE)
    is_text = [kind == pl.String for kind in table.dtypes]
    prepared = table.with_columns(
        columns.float().fill_null(columns.float().head(cut).mean()),
        columns.string().rank("dense").fill_null(0),
    )
    features = np.ascontiguousarray(prepared.cast(pl.Float32).to_numpy())
    fit = with_lightgbm if library == "lightgbm" else with_xgboost
    predict, seconds = fit(features[:cut], label[:cut], is_text)
    work.report(roc_auc_score(label[cut:], predict(features[cut:])), seconds)


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2])
