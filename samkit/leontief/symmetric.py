"""From supply and use tables to a symmetric table: models A to D.

The models are those of the UN Handbook on Supply and Use Tables (2018). With S the
supply table (products by industries), q its row sums and g its column sums:

- A, product technology, product by product: inputs S⁻¹ diag(q)
- B, industry technology, product by product: inputs diag(g)⁻¹ S'
- C, fixed industry sales structure, industry by industry: diag(g) S⁻¹ uses
- D, fixed product sales structure, industry by industry: S' diag(q)⁻¹ uses
"""

import numpy as np

from samkit.errors import InfeasibleError
from samkit.sam import Floats

MODELS = ("A", "B", "C", "D")
BY_PRODUCT = ("A", "B")


def transformation(supply: Floats, model: str) -> Floats:
    """The matrix of industries by products that follows inputs (A, B) or precedes uses (C, D).

    Every product and industry of ``supply`` must have output.
    """
    q, g = supply.sum(axis=1), supply.sum(axis=0)
    if model == "B":
        return np.asarray((supply / g).T)
    if model == "D":
        return np.asarray(supply.T / q)
    if len(q) != len(g):
        raise InfeasibleError(
            f"model {model} needs as many products as industries, and there are {len(q)} and "
            f"{len(g)}; aggregate them, or use model B or D"
        )
    # In shares, so that sectors of very different sizes do not look like a singular table.
    shares = supply / q[:, None] if model == "A" else supply / g
    if np.linalg.cond(shares) > 1e12:
        raise InfeasibleError(
            f"model {model} needs a supply table that can be inverted, and some industries here "
            "make the same mix of products; aggregate them, or use model B or D"
        )
    return np.asarray(np.linalg.inv(shares))
