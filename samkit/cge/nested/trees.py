"""The nests that a modeller writes, filled with each account's cells."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from samkit.cge.nested.blocks import Flow, Nest
from samkit.cge.nested.groups import Groups
from samkit.errors import InputError, listing

ROOTS = ("production", "output", "margin", "household", "enterprise", "government", "investment")
"""The nests at the top of a tree."""
FIXED = ("makers", "transformation", "armington")
"""The nests whose parts the model knows: they take only an elasticity."""
DEFAULT = "default"


class Node(NamedTuple):
    elasticity: Mapping[str, float]
    """By the account or group whose nest it is, or ``default``."""
    parts: Sequence[str] = ()
    """Nests, groups and selectors. A name is a nest's before it is a group's or an account's."""


class _Branch(NamedTuple):
    name: str
    codes: list[str]
    branches: list["_Branch"]


class Trees:
    def __init__(self, nodes: Mapping[str, Node], groups: Groups) -> None:
        self._nodes, self._groups = nodes, groups
        self.used = set(FIXED)
        """The nests that some tree reaches."""
        self._places: dict[str, dict[str, list[str]]] = {root: {} for root in ROOTS}
        self._roots = {root: self._branch((root,)) for root in ROOTS}
        self._once = {
            root: {code for code, nests in places.items() if len(nests) == 1}
            for root, places in self._places.items()
        }
        self._elasticities = {name: self._by_owner(name) for name in self.used}

    def elasticity(self, name: str, owner: str) -> float:
        by_owner = self._elasticities[name]
        return by_owner.get(owner, by_owner[DEFAULT])

    def fill(self, root: str, owner: str, cells: Mapping[str, Flow]) -> Nest | None:
        """The owner's tree over its flows, each under the code of the cell's other account.

        A negative cell has no share in a CES function: it stays in fixed proportion to the rest.
        """
        if not self._once[root].issuperset(cells):
            raise self._misplaced(root, owner, cells)
        negative = [flow for flow in cells.values() if flow.quantity < 0]
        if negative:
            cells = {code: flow for code, flow in cells.items() if flow.quantity > 0}
        tree = self._filled(self._roots[root], owner, cells)
        return Nest(0.0, negative, [tree] if tree else []) if negative else tree

    def _filled(self, branch: _Branch, owner: str, cells: Mapping[str, Flow]) -> Nest | None:
        flows = [cells[code] for code in branch.codes if code in cells]
        nests = []
        for child in branch.branches:
            if nest := self._filled(child, owner, cells):
                if len(nest.flows) == 1 and not nest.nests:
                    flows += nest.flows
                else:
                    nests.append(nest)
        if not flows and len(nests) < 2:
            return nests[0] if nests else None
        return Nest(self.elasticity(branch.name, owner), flows, nests)

    def _branch(self, path: tuple[str, ...]) -> _Branch:
        branch = _Branch(name := path[-1], [], [])
        self.used.add(name)
        for part in self._nodes[name].parts:
            if part in path[:-1] or (part == name and part not in self._groups):
                raise InputError(f"the nest '{part}' contains itself")
            if part in self._nodes and part != name:
                branch.branches.append(self._branch((*path, part)))
            else:
                branch.codes.extend(self._select(name, part))
        for code in branch.codes:
            self._places[path[0]].setdefault(code, []).append(name)
        return branch

    def _by_owner(self, name: str) -> dict[str, float]:
        table = self._nodes[name].elasticity
        # A single account overrides a group that holds it.
        named = [(self._select(name, key), table[key]) for key in table if key != DEFAULT]
        named.sort(key=lambda pair: -len(pair[0]))
        return {DEFAULT: table[DEFAULT]} | {code: x for codes, x in named for code in codes}

    def _select(self, nest: str, entry: str) -> list[str]:
        try:
            return self._groups[entry]
        except InputError as error:
            raise InputError(f"the nest '{nest}' has the {error}") from None

    def _misplaced(self, root: str, owner: str, cells: Mapping[str, Flow]) -> InputError:
        def cell(code: str) -> str:
            pair = (owner, code) if root == "output" else (code, owner)
            return f"{' <- '.join(pair)} ({cells[code].quantity:,.6g})"

        places = self._places[root]
        if missing := [cell(code) for code in cells if code not in places]:
            return InputError(f"the nest '{root}' leaves out the cell {listing(missing)}")
        twice = [
            f"{cell(code)} in {' and '.join(places[code])}"
            for code in cells
            if len(places[code]) > 1
        ]
        return InputError(f"the nest '{root}' counts a cell twice: {listing(twice)}")
