"""Balance a matrix or a SAM. See docs/balancing.md for which method suits what."""

from samkit.balance.control import Control
from samkit.balance.entropy import cross_entropy
from samkit.balance.margins import gras, ras
from samkit.balance.result import Balanced

__all__ = ["Balanced", "Control", "cross_entropy", "gras", "ras"]
