"""Reading a suite, and running its expectations on a table with Great Expectations."""

import json
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache
from pathlib import Path
from typing import Any

import great_expectations as gx
import pandas as pd
from great_expectations.core.batch_definition import BatchDefinition
from great_expectations.data_context.types.base import (
    DataContextConfig,
    InMemoryStoreBackendDefaults,
    ProgressBarsConfig,
)
from great_expectations.exceptions.exceptions import GreatExpectationsError
from great_expectations.expectations.expectation import Expectation
from great_expectations.expectations.expectation_configuration import ExpectationConfiguration
from great_expectations.expectations.registry import list_registered_expectation_implementations

import samkit.quality.expectations  # noqa: F401 (registers the accounting identities)
from samkit.errors import InputError, unknown

Row = dict[str, Any]

_META_KEYS = ("table", "where", "optional")


@dataclass(frozen=True)
class Check:
    """An expectation and the rows that it is about, which its ``meta`` names."""

    expectation: Expectation
    description: str
    table: str
    where: str
    optional: bool
    """Whether there may be no rows to check. Otherwise that is a failure."""


def read_suite(file: Path) -> list[Check]:
    """The checks of a JSON suite. Great Expectations' own reader drops what it cannot use."""
    try:
        entries = json.loads(file.read_text(encoding="utf-8-sig"))["expectations"]
    except (ValueError, KeyError, TypeError) as error:
        problem = f"not a JSON suite with a list of 'expectations' ({error})"
        raise InputError.at(file, None, problem) from error
    if not entries or not isinstance(entries, list):
        raise InputError.at(file, "expectations", "list at least one expectation")
    return [_check(entry, file, f"expectation {n}") for n, entry in enumerate(entries, start=1)]


def failing_rows(check: Check, table: pd.DataFrame) -> list[Row]:
    """The rows that break an expectation; none if it holds."""
    if table.empty:
        return [{"problem": "there are no rows to check"}]
    batch = _batches().get_batch({"dataframe": table})
    outcome = batch.validate(check.expectation, result_format="COMPLETE")
    if error := _error_in(outcome.exception_info):
        return [{"problem": error}]
    details = outcome.result.get("details", {})
    if "failing_rows" in details:
        return list(details["failing_rows"])
    failing = [] if outcome.success else outcome.result.get("unexpected_index_list") or []
    # Expectations on a column's values pass over NaN, even if that is all there is.
    if outcome.result.get("missing_count") and (column := getattr(check.expectation, "column", "")):
        failing = sorted({*failing, *table.index[table[column].isna()]})
    if failing or outcome.success:
        return [
            {str(k): v for k, v in row.items()} for row in table.loc[failing].to_dict("records")
        ]
    return [{"observed": outcome.result.get("observed_value")}]


def _check(entry: Any, file: Path, place: str) -> Check:
    meta = entry.get("meta") if isinstance(entry, dict) else None
    if not isinstance(meta, dict) or "table" not in meta:
        raise InputError.at(file, place, 'name its table, as in "meta": {"table": "sam.cells"}')
    # Other keys are the user's own notes.
    for key in meta.keys() - _META_KEYS:
        if get_close_matches(key.lower(), _META_KEYS, cutoff=0.75):
            raise InputError.at(file, place, unknown("key of meta", key, _META_KEYS))
    kind, known = str(entry.get("type")), list_registered_expectation_implementations()
    if kind not in known:
        raise InputError.at(file, place, unknown("type", kind, known))
    try:
        expectation = ExpectationConfiguration(kind, entry.get("kwargs", {})).to_domain_obj()
    except (ValueError, TypeError, GreatExpectationsError) as error:
        raise InputError.at(file, place, " ".join(str(error).split())) from error
    return Check(
        expectation,
        description=entry.get("description") or kind.replace("_", " ").capitalize(),
        table=meta["table"],
        where=meta.get("where", "true"),
        optional=meta.get("optional", False),
    )


def _error_in(exception_info: Any) -> str | None:
    """The message of an expectation that could not run, which comes alone or by metric."""
    reports = [exception_info, *exception_info.values()]
    raised = (r for r in reports if hasattr(r, "get") and r.get("raised_exception"))
    return next((report["exception_message"] for report in raised), None)


@cache
def _batches() -> BatchDefinition[Any]:
    config = DataContextConfig(
        analytics_enabled=False,
        progress_bars=ProgressBarsConfig(globally=False),
        store_backend_defaults=InMemoryStoreBackendDefaults(),
    )
    source = gx.get_context(config, mode="ephemeral").data_sources.add_pandas("warehouse")
    return source.add_dataframe_asset("table").add_batch_definition_whole_dataframe("whole")
