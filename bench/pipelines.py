"""Kindling's side of the loan benchmarks."""

import json
from pathlib import Path
from typing import Any

from peers import work

Node = dict[str, Any]
NOT_FEATURES = ["id", "label"]


def node(name: str, kind: str, inputs: str | dict[str, str], **params: Any) -> Node:
    links = {"table": inputs} if isinstance(inputs, str) else inputs
    return {"id": name, "type": kind, "inputs": links, "params": params}


def preparation(data: Path, order_by: str | None = "id") -> list[Node]:
    """The split goes by id, so that every side tests on the same rows."""
    order = {"orderBy": order_by} if order_by else {}
    features = {"types": ["numeric", "vector"], "except": NOT_FEATURES}
    return [
        {"id": "load", "type": "load", "params": {"path": data.name}},
        node("split", "split", "load", ratio=work.TRAINING_SHARE, **order),
        node("impute", "impute", "split.train", columns={"types": ["number"]}),
        node("encode", "one-hot", "impute", columns={"types": ["text"]}),
        node("assemble", "assemble", "encode", columns=features),
    ]


def evaluation() -> Node:
    return node("test", "evaluate-classifier", {"model": "model", "table": "split.test"})


def write_pipeline(data: Path, name: str, nodes: list[Node], order_by: str | None = "id") -> Path:
    path = data.with_name(f"{data.stem}-{name}.kindling")
    path.write_text(json.dumps({"kindling": 1, "nodes": preparation(data, order_by) + nodes}))
    return path


def file_work(data: Path, action: str) -> Path:
    """Loads the file, and for the action "write" saves it in the same format."""
    nodes = [{"id": "load", "type": "load", "params": {"path": data.name}}]
    if action == "write":
        nodes.append(node("save", "save", "load", path=f"saved-by-kindling{data.suffix}"))
    path = data.with_name(f"{data.stem}-{action}-{data.suffix[1:]}.kindling")
    path.write_text(json.dumps({"kindling": 1, "nodes": nodes}))
    return path


def logistic(data: Path) -> Path:
    weights = node("weights", "class-weights", "assemble")
    model = node(
        "model", "logistic-regression", "weights", weight="weight", regParam=work.LOAN_PENALTY
    )
    return write_pipeline(data, "logistic", [weights, model, evaluation()])


def boosting(data: Path) -> Path:
    sizes = {"maxIter": work.TREES, "maxDepth": work.DEPTH, "maxBins": work.BINS}
    return write_pipeline(
        data, "boosting", [node("model", "gradient-boosting", "assemble", **sizes), evaluation()]
    )


def boosted_trees(data: Path) -> Path:
    """The trees get the gaps and the categories as they are."""
    numbers = {"types": ["numeric"], "except": NOT_FEATURES}
    steps = [
        *preparation(data)[:2],
        node("numbers", "number-features", "split.train", columns=numbers),
        node("encode", "one-hot", "numbers", columns={"types": ["text"]}),
        node("assemble", "assemble", "encode", columns={"types": ["vector"]}),
    ]
    sizes = {"maxLeaves": work.LEAVES, "maxBins": work.FINE_BINS, "minRowsPerLeaf": work.LEAF_ROWS}
    rounds = {"rounds": work.TREES, "learningRate": work.STEP, "earlyStopping": False}
    model = node("model", "boosted-trees", "assemble", l2=work.L2, **sizes, **rounds)
    path = data.with_name(f"{data.stem}-boosted-trees.kindling")
    path.write_text(json.dumps({"kindling": 1, "nodes": [*steps, model, evaluation()]}))
    return path


def boosting_grid(data: Path) -> Path:
    axes = {"maxDepth": work.GRID_DEPTHS, "maxBins": work.GRID_BINS, "maxIter": work.GRID_TREES}
    grid = [{"node": "model", "param": name, "values": values} for name, values in axes.items()]
    model = node("model", "gradient-boosting", "assemble", maxIter=1)
    tune = node("tune", "tune", {"model": "model"}, grid=grid, numFolds=work.GRID_FOLDS)
    # Below a split by id the folds would run forward in time, and train on fewer rows than Spark's.
    return write_pipeline(data, "grid", [model, tune], order_by=None)
