"""python with_lightgbm.py trees FILE. The peer of Boosted trees, with gaps and categories native."""

import os
import sys
from time import perf_counter

import lightgbm
import numpy as np
import polars as pl
import polars.selectors as columns
import work
from sklearn.metrics import log_loss

SETTINGS = {
    "objective": "binary",
    "num_leaves": work.LEAVES,
    "max_bin": work.FINE_BINS,
    "min_data_in_leaf": work.LEAF_ROWS,
    "lambda_l2": work.L2,
    "learning_rate": work.STEP,
    "num_threads": os.cpu_count(),
    "verbose": -1,
}


def main(path: str) -> None:
    table = pl.read_csv(path).drop("id")
    label = table.drop_in_place("label").to_numpy()
    cut = round(len(label) * work.TRAINING_SHARE)
    categories = [i for i, kind in enumerate(table.dtypes) if kind == pl.String]
    coded = table.with_columns(columns.string().rank("dense").fill_null(0))
    features = np.ascontiguousarray(coded.cast(pl.Float32).to_numpy())
    started = perf_counter()
    data = lightgbm.Dataset(features[:cut], label[:cut], categorical_feature=categories)
    model = lightgbm.train(SETTINGS, data, work.TREES)
    seconds = perf_counter() - started
    work.report(log_loss(label[cut:], model.predict(features[cut:])), seconds)


if __name__ == "__main__":
    main(sys.argv[2])
