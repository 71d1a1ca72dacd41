"""Converts a fitted XGBoost model to the state of Kindling's Boosted trees."""

import json
import math
from typing import Any

import numpy as np

from ..helpers.stages import flatten_stages


def convert_threshold(limit: float) -> float:
    """XGBoost rounds a value to 32 bits and tests `< limit`; Kindling tests `<= threshold`."""
    upper = np.float32(limit)
    lower = np.nextafter(upper, np.float32(-np.inf))
    middle = (float(lower) + float(upper)) / 2
    return middle if np.float32(middle) < upper else math.nextafter(middle, -math.inf)


def convert_tree(source: dict[str, Any]) -> dict[str, list[Any]]:
    tree: dict[str, list[Any]] = {"input": [], "value": [], "right": [], "cover": []}

    def add(node: int) -> None:
        at, value = len(tree["input"]), source["split_conditions"][node]
        is_leaf = source["left_children"][node] < 0
        tree["input"].append(-1 if is_leaf else source["split_indices"][node])
        tree["value"].append(value if is_leaf else convert_threshold(value))
        tree["right"].append(0)
        tree["cover"].append(source["sum_hessian"][node])
        if not is_leaf:
            add(source["left_children"][node])
            tree["right"][at] = len(tree["input"])
            add(source["right_children"][node])
            tree["cover"][at] = tree["cover"][at + 1] + tree["cover"][tree["right"][at]]

    add(0)
    return tree


def summarize_booster(model: Any, most_rounds: int | None) -> dict[str, Any]:
    """The gains by slot, and the model with its first rounds."""
    fitted = next(stage for stage in flatten_stages(model) if hasattr(type(stage), "get_booster"))
    booster = fitted.get_booster()
    learner = json.loads(booster.save_raw("json"))["learner"]
    links = {"binary:logistic": "logit", "count:poisson": "log", "reg:tweedie": "log"}
    objective = learner["objective"]["name"]
    link = "softmax" if objective.startswith("multi:") else links.get(objective, "identity")
    outputs = max(1, int(learner["learner_model_param"]["num_class"]))
    base = np.broadcast_to(json.loads(learner["learner_model_param"]["base_score"]), outputs)
    if link == "logit":
        base = np.log(base / (1 - base))
    elif link == "log":
        base = np.log(base)
    trees = learner["gradient_booster"]["model"]["trees"]
    margins = [
        {
            "intercept": float(base[k]),
            "trees": [convert_tree(tree) for tree in trees[k::outputs][:most_rounds]],
        }
        for k in range(outputs)
    ]
    slots = range(booster.num_features())
    inputs = [{"kind": "number", "slot": slot} for slot in slots]
    gains = booster.get_score(importance_type="total_gain")
    return {
        "ensemble": {"link": link, "inputs": inputs, "margins": margins},
        "gains": [gains.get(f"f{slot}", 0) for slot in slots],
        "rounds": len(trees) // outputs,
    }
