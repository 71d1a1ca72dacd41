"""python with_scikit_learn.py WORK FILE. Each work imports only what it needs."""

import sys
from typing import Any

import numpy as np
import work


def score_loans(features: Any, label: Any) -> None:
    from sklearn.linear_model import LogisticRegression
    from sklearn.metrics import roc_auc_score
    from sklearn.preprocessing import StandardScaler

    cut = round(len(label) * work.TRAINING_SHARE)
    scaler = StandardScaler(copy=False)
    model = LogisticRegression(C=1 / (work.LOAN_PENALTY * cut), class_weight="balanced")
    model.fit(scaler.fit_transform(features[:cut]), label[:cut])
    margins = model.decision_function(scaler.transform(features[cut:]))
    work.report(roc_auc_score(label[cut:], margins))


def loans_pandas(path: str) -> None:
    import pandas as pd

    table = pd.read_csv(path, engine="pyarrow").drop(columns="id")
    label = table.pop("label").to_numpy()
    numbers = table.select_dtypes("number")
    means = numbers.iloc[: round(len(table) * work.TRAINING_SHARE)].mean()
    encoded = pd.get_dummies(table.select_dtypes(exclude="number"))
    score_loans(pd.concat([numbers.fillna(means), encoded], axis=1).to_numpy(np.float32), label)


def loans_polars(path: str) -> None:
    import polars as pl
    import polars.selectors as columns

    table = pl.read_csv(path).drop("id")
    label = table.drop_in_place("label").to_numpy()
    means = columns.float().head(round(len(table) * work.TRAINING_SHARE)).mean()
    filled = table.with_columns(columns.float().fill_null(means))
    encoded = filled.to_dummies(columns.string(), drop_first=True)
    score_loans(encoded.cast(pl.Float32).to_numpy(writable=True), label)


def census(path: str) -> None:
    import pandas as pd
    from sklearn.compose import make_column_transformer
    from sklearn.linear_model import LogisticRegression
    from sklearn.metrics import roc_auc_score
    from sklearn.model_selection import train_test_split
    from sklearn.pipeline import make_pipeline
    from sklearn.preprocessing import OneHotEncoder, StandardScaler

    table = pd.read_csv(path, names=work.CENSUS_NAMES, na_values="?", skipinitialspace=True)
    train, test = train_test_split(table.dropna(), train_size=0.7, random_state=42)
    prepare = make_column_transformer(
        (OneHotEncoder(drop="first"), work.CENSUS_TEXT), (StandardScaler(), work.CENSUS_NUMBERS)
    )
    model = make_pipeline(prepare, LogisticRegression(C=np.inf)).fit(train, train.income)
    work.report(roc_auc_score(test.income, model.decision_function(test)))


def iris(path: str) -> None:
    import pandas as pd
    from sklearn.compose import ColumnTransformer
    from sklearn.linear_model import LogisticRegression
    from sklearn.model_selection import GridSearchCV, train_test_split
    from sklearn.pipeline import Pipeline
    from sklearn.preprocessing import MinMaxScaler

    table = pd.read_csv(path)
    label = (table.species == "virginica").to_numpy()
    features, _, label, _ = train_test_split(
        table[work.IRIS_COLUMNS].to_numpy(), label, train_size=0.8, random_state=42
    )
    fold_rows = len(label) * (1 - 1 / work.IRIS_FOLDS)
    subsets = [[work.IRIS_COLUMNS.index(name) for name in subset] for subset in work.IRIS_SUBSETS]
    grid = {
        "prepare__transformers": [[("scale", MinMaxScaler(), subset)] for subset in subsets],
        "model__l1_ratio": work.IRIS_MIXES,
        "model__C": [1 / (rate * fold_rows) if rate else np.inf for rate in work.IRIS_PENALTIES],
    }
    steps = [("prepare", ColumnTransformer([])), ("model", LogisticRegression(solver="saga"))]
    search = GridSearchCV(Pipeline(steps), grid, scoring="roc_auc", cv=work.IRIS_FOLDS, n_jobs=-1)
    work.report(search.fit(features, label).best_score_)


WORKS = {"pandas": loans_pandas, "polars": loans_polars, "census": census, "iris": iris}

if __name__ == "__main__":
    WORKS[sys.argv[1]](sys.argv[2])
