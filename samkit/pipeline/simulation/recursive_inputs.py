"""The recursive model, from the warehouse's SAM and the project's settings."""

from dataclasses import replace
from pathlib import Path

from samkit.accounts import Account, Accounts
from samkit.cge.aggregation import merged
from samkit.cge.parameters import Elasticity, Parameters
from samkit.cge.recursive.capital import Accumulation, with_steady_investment
from samkit.cge.recursive.model import Dynamics, RecursiveModel
from samkit.cge.recursive.oil import Fund, separate_oil
from samkit.cge.standard import StandardModel
from samkit.cge.steps import prepare
from samkit.errors import located
from samkit.formats.labels import clean_label
from samkit.pipeline.simulation.aggregation import read_aggregation
from samkit.pipeline.simulation.parameters import model_parameters
from samkit.settings.model import ModelFile
from samkit.settings.recursive import RecursiveSettings
from samkit.settings.standard import DEFAULT
from samkit.warehouse.database import Warehouse

Settings = ModelFile[RecursiveSettings]


class Economy:
    """The SAM as the model takes it, ready to be calibrated to any elasticities."""

    def __init__(self, warehouse: Warehouse, model: Settings) -> None:
        self._model, settings = model, model.settings
        self._dynamics, self._parameters = _dynamics(model), _parameters(warehouse, model)
        self.notes: list[str] = []
        """How the SAM was changed."""
        prepared = prepare(warehouse.sam(), warehouse.accounts())
        sam, accounts, self._oil = prepared.sam, prepared.accounts, 0.0

        if settings.oil.activity:
            with located(model.file, f"{model.place}, oil.activity"):
                activity = clean_label(settings.oil.activity)
                sam, self._oil = separate_oil(sam, accounts, activity, settings.oil.rent_share)
            self.notes.append(
                f"The rent of {activity} that government receives, {self._oil:,.10g}, "
                "is oil revenue: the world pays it straight to government."
            )
        into = _groups(settings.aggregation, warehouse.accounts()) if settings.aggregation else {}
        self._sam, self._accounts = merged(sam, accounts, into)
        if settings.capital.rescale_investment:
            with located(model.file, f"{model.place}, capital"):
                self._sam, scale = with_steady_investment(
                    self._sam, self._accounts, self._dynamics.capital, settings.growth
                )
            self.notes.append(
                f"To reach the growth path, the SAM's investment is multiplied by {scale:.4g}, "
                "and government consumption takes the difference."
            )

    def model(self, *overrides: Elasticity) -> RecursiveModel:
        rows = [*self._parameters.elasticities, *overrides]
        parameters = replace(self._parameters, elasticities=rows)
        standard = StandardModel(self._sam, self._accounts, parameters)
        with located(self._model.file, self._model.place):
            return RecursiveModel(standard, self._dynamics, self._oil)


def _groups(file: Path, accounts: Accounts) -> dict[str, Account]:
    """The aggregation, in which the second half of a joint account follows the first."""
    into = read_aggregation(file, accounts)
    halves = {
        f"{code}.{kind}": Account(f"{group.code}.{kind}", kind)
        for code, group in into.items()
        for kind in ("activity", "commodity")
    }
    return halves | into


def _parameters(warehouse: Warehouse, model: Settings) -> Parameters:
    parameters = model_parameters(warehouse, model)
    rows = parameters.elasticities
    if not model.settings.survey_demand:
        return replace(parameters, elasticities=[r for r in rows if r.source != "core.demand"])
    if not any(row.source == "core.demand" for row in rows):
        raise model.error("survey_demand", "the project has no survey to take demand from")
    if model.settings.aggregation:
        raise model.error(
            "survey_demand",
            "the survey's elasticities are for the SAM's own commodities; leave out 'aggregation'",
        )
    return parameters


def _dynamics(model: Settings) -> Dynamics:
    settings, capital = model.settings, model.settings.capital
    rates = {clean_label(code): rate for code, rate in capital.depreciation.items()}
    accumulation = Accumulation(
        depreciation=rates.pop(DEFAULT, model.defaults["capital"]["depreciation"]),
        depreciation_by_activity=rates,
        interest=capital.interest,
        elasticity=capital.elasticity,
        rule=capital.rule,
        gross_return=capital.gross_return,
        damping=capital.damping,
    )
    with located(model.file, f"{model.place}, fund"):
        fund = Fund(**settings.fund.model_dump())
    return Dynamics(
        periods=settings.periods,
        growth=settings.growth,
        capital=accumulation,
        fund=fund,
        value_shares=capital.basket == "value_shares",
        productivity_growth=settings.productivity_growth,
        factor_growth={clean_label(code): rate for code, rate in settings.factor_growth.items()},
    )
