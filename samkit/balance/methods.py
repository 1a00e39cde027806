"""A method chosen by name, as commands and project files do."""

from collections.abc import Mapping
from typing import Any

from samkit.balance.entropy import cross_entropy
from samkit.balance.result import Balanced
from samkit.sam import SAM


def balance_sam(
    prior: SAM, method: str, totals: Mapping[str, float], **beliefs: Any
) -> Balanced[SAM]:
    return cross_entropy(prior, totals=totals, **beliefs)
