"""python with_catboost.py FOLDER LABEL TASK. Fits train.csv at the defaults, and scores test.csv."""

import json
import sys
from pathlib import Path
from time import perf_counter

import pandas as pd
from catboost import CatBoostClassifier, CatBoostRegressor


def main(folder: Path, label: str, task: str) -> None:
    train, test = (pd.read_csv(folder / f"{part}.csv") for part in ("train", "test"))
    target = train.pop(label)
    texts = [name for name in train if not pd.api.types.is_numeric_dtype(train[name])]
    for table in (train, test):
        table[texts] = table[texts].fillna("").astype(str)
    kind = CatBoostRegressor if task == "regression" else CatBoostClassifier
    model = kind(cat_features=texts, verbose=False, allow_writing_files=False)
    started = perf_counter()
    model.fit(train, target)
    seconds = perf_counter() - started
    rows = test[train.columns]
    if task == "regression":
        scored = pd.DataFrame({"prediction": model.predict(rows)})
    else:
        names = [f"probability_{name}" for name in model.classes_]
        scored = pd.DataFrame(model.predict_proba(rows), columns=names)
    scored.to_csv(folder / "scored.csv", index=False)
    print(json.dumps({"seconds": seconds}))


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2], sys.argv[3])
