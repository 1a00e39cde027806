"""Balance a matrix or a SAM. docs/balancing.md says which method suits what."""

from samkit.balance.control import Control
from samkit.balance.diagnosis import ConflictError
from samkit.balance.entropy import cross_entropy
from samkit.balance.margins import gras, ras, sut_ras
from samkit.balance.result import Balanced
from samkit.balance.stone import least_squares
from samkit.balance.support import support_entropy

__all__ = [
    "Balanced",
    "ConflictError",
    "Control",
    "cross_entropy",
    "gras",
    "least_squares",
    "ras",
    "support_entropy",
    "sut_ras",
]
