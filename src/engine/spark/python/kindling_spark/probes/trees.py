"""The nodes of fitted trees. PySpark does not expose them, so this reads the JVM's objects."""

from typing import Any

import numpy as np

from ..helpers.stages import flatten_stages


def read_tree_node(node: Any, has_classes: bool, depth: int) -> dict[str, Any]:
    statistics = node.impurityStats()
    weight = statistics.count()
    value = [count / weight for count in statistics.stats()] if has_classes else [node.prediction()]
    if depth == 0 or node.numDescendants() == 0:
        return {"weight": weight, "value": value}
    rule = node.split()
    split = {"slot": rule.featureIndex(), "gain": node.gain()}
    if rule.getClass().getSimpleName() == "ContinuousSplit":
        split["threshold"] = rule.threshold()
    else:
        split["categories"] = list(rule.leftCategories())
    split["left"] = read_tree_node(node.leftChild(), has_classes, depth - 1)
    split["right"] = read_tree_node(node.rightChild(), has_classes, depth - 1)
    return {"weight": weight, "value": value, "split": split}


def tree_summary(model: Any, most_trees: int | None, depth: int) -> dict[str, Any]:
    """The importances, and each learner's first trees to that depth; none through Spark Connect."""
    learners = [
        stage for stage in flatten_stages(model) if hasattr(type(stage), "featureImportances")
    ]
    ensembles, count = [], 0
    for learner in learners:
        is_ensemble = hasattr(type(learner), "trees")
        count += len(learner.treeWeights) if is_ensemble else 1
        if hasattr(learner._java_obj, "getClass"):
            trees = list(learner._java_obj.trees()) if is_ensemble else [learner._java_obj]
            kind = type(learner).__name__
            has_classes = "Classification" in kind and not kind.startswith("GBT")
            ensembles.append(
                [read_tree_node(tree.rootNode(), has_classes, depth) for tree in trees[:most_trees]]
            )
    shares = np.mean([learner.featureImportances.toArray() for learner in learners], axis=0)
    leaves = (learners[0].numNodes + 1) // 2 if hasattr(type(learners[0]), "numNodes") else 0
    return {"shares": shares, "ensembles": ensembles, "count": count, "leaves": leaves}
