"""Every closure, for the identities that must hold under each."""

from itertools import product

from samkit.cge.closure import CHOICES, Closure
from samkit.cge.shocks import Shock

_MACRO = [
    Closure(external="fixed_rate", government=government, investment=investment)
    for government, investment in product(CHOICES["government"], CHOICES["investment"])
]
CLOSURES = [
    *_MACRO,
    Closure(),
    Closure(anchor="exchange_rate", investment="saving_driven"),
    Closure(anchor="dpi", external="fixed_rate", labour="fixed_wage"),
    Closure(anchor="wage", capital="mobile"),
]
"""Each pair of rules for the government and investment, and each value of the other keys."""


def shocks_for(closure):
    """Shocks that move every channel."""
    outside = "exchange_rate" if closure.external == "fixed_rate" else "world_import_price"
    sizes = {outside: 0.03, "direct_tax": 0.1, "government_transfers": -0.1, "remittances": 0.2}
    return [Shock(name, size) for name, size in sizes.items()]
