"""Expectations for the accounting identities. Defining them registers them by name."""

from abc import abstractmethod
from typing import Any, ClassVar

import numpy as np
import pandas as pd
from great_expectations.core.metric_domain_types import MetricDomainTypes
from great_expectations.execution_engine.pandas_execution_engine import PandasExecutionEngine
from great_expectations.expectations.expectation import BatchExpectation
from great_expectations.expectations.metrics.metric_provider import metric_value
from great_expectations.expectations.metrics.table_metric_provider import TableMetricProvider


class WholeTable(TableMetricProvider):
    """The batch itself, as a metric: an identity spans many rows and columns."""

    metric_name = "table.whole"

    @metric_value(engine=PandasExecutionEngine)
    def _pandas(
        cls, execution_engine: Any, metric_domain_kwargs: dict[str, Any], **unused: Any
    ) -> Any:
        return execution_engine.get_compute_domain(metric_domain_kwargs, MetricDomainTypes.TABLE)[0]


class Identity(BatchExpectation):
    """An expectation that holds when it finds no failing row. NaN always fails."""

    metric_dependencies: ClassVar[tuple[str, ...]] = ("table.whole",)

    tolerance: float = 1e-9

    @abstractmethod
    def failing(self, table: pd.DataFrame) -> pd.DataFrame: ...

    def _validate(self, metrics: dict[str, Any], *unused: Any, **more: Any) -> dict[str, Any]:
        rows = self.failing(metrics["table.whole"]).to_dict("records")
        return {"success": not rows, "result": {"details": {"failing_rows": rows}}}


class ExpectAccountsToBalance(Identity):
    """In a table of cells, each account's receipts equal its payments, relative to its size."""

    def failing(self, table: pd.DataFrame) -> pd.DataFrame:
        def total(values: "pd.Series[float]", side: str) -> "pd.Series[float]":
            return values.groupby(table[side]).sum(skipna=False)

        sums = {
            "receipts": total(table["value"], "receiver"),
            "payments": total(table["value"], "payer"),
            "inflow": total(table["value"].abs(), "receiver"),
            "outflow": total(table["value"].abs(), "payer"),
        }
        codes = sums["receipts"].index.union(sums["payments"].index).rename("account")
        accounts = pd.DataFrame({name: s.reindex(codes, fill_value=0) for name, s in sums.items()})
        accounts["gap"] = accounts["receipts"] - accounts["payments"]
        size = accounts[["inflow", "outflow"]].max(axis="columns")
        balanced = accounts["gap"].abs() <= self.tolerance * size
        return accounts.loc[~balanced, ["receipts", "payments", "gap"]].reset_index()


class ExpectColumnsToAgree(Identity):
    """Two columns are equal, to a relative tolerance plus the rounding that a third allows."""

    first: str
    second: str
    rounding: str | None = None

    def failing(self, table: pd.DataFrame) -> pd.DataFrame:
        first, second = table[self.first], table[self.second]
        allowed = self.tolerance * np.maximum(first.abs(), second.abs())
        if self.rounding:
            allowed += table[self.rounding]
        gap = (first - second).abs()
        return table[~((gap <= allowed) & (gap < np.inf))]


class ExpectValuesNotToFall(Identity):
    """Within each value of one column, a second does not fall as a third rises."""

    within: str
    values: str
    along: str

    def failing(self, table: pd.DataFrame) -> pd.DataFrame:
        ordered = table.sort_values([self.within, self.along])
        values = ordered[self.values]
        before = values.groupby(ordered[self.within], dropna=False).shift().fillna(-np.inf)
        return ordered[~(values >= before - self.tolerance)]
