"""Trees in files."""

import numpy as np

from exactsample.records.csv_rows import table
from exactsample.records.pieces import joined
from exactsample.records.rebuilding import by_index
from exactsample.records.sample_kind import SampleKind
from exactsample.trees.tree import Tree

TREE = SampleKind(
    "tree",
    Tree,
    text=lambda tree: joined(" ", tree.degrees.data),
    fields=lambda tree: {"degrees": tree.degrees},
    from_fields=lambda fields: Tree(fields.integers("degrees")),
    columns="node,degree",
    rows=lambda tree, prefix: table(prefix, np.arange(len(tree)), tree.degrees),
    from_columns=lambda nodes, degrees: Tree(by_index("node", nodes, degrees)),
)
