"""The standard model's parameters, chosen so that its solution is the SAM.

Symbols and base prices are those of Lofgren, Harris and Robinson (2002).
"""

from collections.abc import Sequence
from types import SimpleNamespace

import numpy as np
from numpy.typing import NDArray

from samkit.accounts import Accounts
from samkit.cge.ces import Ces, nonzero
from samkit.cge.home import home_consumption
from samkit.cge.ledger import Ledger
from samkit.cge.parameters import Parameters, Positions, elasticity_arrays
from samkit.cge.two_rates import OfficialMarket
from samkit.errors import InputError, listing, located
from samkit.sam import SAM, Floats

# A difference of flows that is this small a share of them is rounding.
_ROUNDING = 1e-10


class Calibration:
    """The constants of the equations, and ``base``: all that a closure or a shock can move."""

    def __init__(self, sam: SAM, accounts: Accounts, parameters: Parameters) -> None:
        """Calibrate to a SAM that ``steps.prepare`` has brought into the model's form."""
        self.ledger = s = Ledger(sam, accounts)
        self.codes = {kind: s.codes(kind) for kind in ("activity", "commodity", "factor")}
        self.codes["institution"] = s.codes("institution")
        self.codes["household"] = self.codes["institution"][: len(s.households)]
        if missing := [kind for kind, codes in self.codes.items() if not codes]:
            raise InputError(f"the standard model needs an account of the kind '{missing[0]}'")
        self.positions = {kind: Positions(kind, codes) for kind, codes in self.codes.items()}
        self.households = slice(len(s.households))
        sigma = elasticity_arrays(parameters.elasticities, self.positions, accounts)
        self.elasticities = sigma

        b = SimpleNamespace()
        with located(parameters.source, None):
            home = home_consumption(s, self.positions, parameters.home_shares)
            b.mps01 = self._chosen(parameters.savers, accounts)
            b.tins01 = self._chosen(parameters.taxpayers, accounts)
        self._trade(s, b, sigma)
        self._output(s, b, sigma, home)
        self._technology(s, b, sigma)
        self._factor_incomes(s, b)
        YI = self._institutions(s, b)
        self._household_demand(s, b, sigma, home)
        self._final_demand(s, b)
        self._price_indices(s, b)
        with located(parameters.source, "two_rates"):
            rates = parameters.two_rates
            self.official_market = OfficialMarket(rates, s, accounts, b, YI) if rates else None
        self.base: dict[str, Floats] = {
            name: np.atleast_1d(np.asarray(value, float)) for name, value in vars(b).items()
        }

    def _trade(self, s: Ledger, b: SimpleNamespace, sigma: dict[str, Floats]) -> None:
        roles = np.array([account.role for account in s.members["margin"]], dtype=str)
        on_sales, on_imports, on_exports = (
            s["margin", "commodity"].T * (roles == role)
            for role in ("domestic", "import", "export")
        )
        imports, exports = s["world", "commodity"], s["commodity", "world"]
        tariffs, export_taxes = s["import_tax", "commodity"], s["export_tax", "commodity"]
        sales_taxes = s["sales_tax", "commodity"]

        b.QX = s["activity", "commodity"].sum(axis=0)
        QE = exports - export_taxes - on_exports.sum(axis=1)
        QD = np.where(np.abs(b.QX - QE) > _ROUNDING * exports, b.QX - QE, 0.0)
        for wrong, problem in (
            (QD < 0, "exports exceed output, and imports cannot make up the difference"),
            ((QE <= 0) & (exports != QE), "export margins and taxes leave no export revenue"),
            ((imports == 0) & (tariffs != 0), "a tariff is paid on no imports"),
            ((imports == 0) & on_imports.any(axis=1), "an import margin is paid on no imports"),
            ((QD == 0) & on_sales.any(axis=1), "a domestic margin is paid on no domestic sales"),
            ((imports > 0) & (tariffs <= -imports), "the import subsidy exceeds imports"),
        ):
            self._refuse("commodity", wrong, problem)

        b.EXR, b.PDS = 1.0, np.ones(len(QD))
        PDD = 1 + on_sales.sum(axis=1) / nonzero(QD)
        QM = (imports + tariffs + on_imports.sum(axis=1)) / PDD
        b.pwm, b.pwe = nonzero(imports) / nonzero(QM), nonzero(exports) / nonzero(QE)
        b.tm, b.te = tariffs / nonzero(imports), export_taxes / nonzero(exports)
        b.QQ = QD + QM
        absorption = PDD * b.QQ + sales_taxes
        bought = (b.QQ > 0) | (sales_taxes != 0) | _has_home_buyer(s)
        wrong = bought & ((b.QQ == 0) | (absorption <= 0))
        self._refuse("commodity", wrong, "it is used or taxed at home, with no supply of any value")
        b.PQ, b.tq = nonzero(absorption) / nonzero(b.QQ), sales_taxes / nonzero(absorption)

        services = s["commodity", "margin"]
        self.margin_inputs = services / b.PQ[:, None] / nonzero(services.sum(axis=0))
        self.icd = on_sales / nonzero(QD)[:, None]
        self.icm = on_imports / nonzero(QM)[:, None]
        self.ice = on_exports / nonzero(QE)[:, None]
        self.sold_at_home: NDArray[np.bool_] = QD > 0
        self.imported: NDArray[np.bool_] = QM > 0
        self.exported: NDArray[np.bool_] = QE > 0
        self.armington = Ces.stacked([PDD, PDD], [QD, QM], b.QQ, sigma["armington"])
        self.cet = Ces.stacked([b.PDS, b.PDS], [QD, QE], b.QX, -sigma["cet"])
        self.commodity_size = nonzero(absorption + exports) / b.PQ
        # The export tax is not added back, as in the published model.
        self.dwts = self.sold_at_home * (QD - export_taxes)

    def _output(
        self,
        s: Ledger,
        b: SimpleNamespace,
        sigma: dict[str, Floats],
        home: dict[tuple[int, int], Floats],
    ) -> None:
        marketed = s["activity", "commodity"]
        made = marketed.copy()
        for pair, consumed in home.items():
            made[pair] += consumed.sum()
        self.maker, self.product = made.nonzero()
        self.home = np.flatnonzero([pair in home for pair in zip(*made.nonzero(), strict=True)])
        b.QA, b.PXAC = made.sum(axis=1), np.ones(len(self.maker))
        self._refuse("activity", b.QA <= 0, "it has costs but no output")
        self.theta = made[self.maker, self.product] / b.QA[self.maker]
        QXAC = marketed[self.maker, self.product]
        self.aggregation = Ces(self.product, b.PXAC, QXAC, b.QX, sigma["output"])

    def _technology(self, s: Ledger, b: SimpleNamespace, sigma: dict[str, Floats]) -> None:
        payments, value_added_taxes = s["factor", "activity"], s["value_added_tax", "activity"]
        self.factor, self.employer = payments.nonzero()
        b.QF, b.QFS = payments[self.factor, self.employer], payments.sum(axis=1)
        b.WF, b.WFDIST, b.alphava = np.ones(len(b.QFS)), np.ones(len(b.QF)), np.ones(len(b.QA))
        QVA = payments.sum(axis=0) + value_added_taxes
        wrong = (value_added_taxes != 0) & ((QVA <= 0) | ~payments.any(axis=0))
        self._refuse("activity", wrong, "its value-added tax or subsidy has no value added to bear")
        b.tva, b.ta = value_added_taxes / nonzero(QVA), s["activity_tax", "activity"] / b.QA

        QINT = s["commodity", "activity"] / b.PQ[:, None]
        QINTA = QINT.sum(axis=0)
        self.ica = QINT / nonzero(QINTA)
        PINTA = b.PQ @ self.ica
        wrong = QINT.any(axis=0) & ((QINTA <= 0) | (PINTA <= 0))
        self._refuse("activity", wrong, "its intermediate inputs do not sum to a positive value")
        self._refuse("activity", QVA + QINTA == 0, "it uses no inputs")
        self.top = Ces.stacked([np.ones(len(QVA)), PINTA], [QVA, QINTA], b.QA, sigma["top"])
        self.value_added = Ces(self.employer, b.WFDIST, b.QF, QVA, sigma["value_added"])

    def _factor_incomes(self, s: Ledger, b: SimpleNamespace) -> None:
        b.world_to_factor, b.factor_to_world = s["factor", "world"], s["world", "factor"]
        b.YF = b.QFS + b.world_to_factor
        self._refuse("factor", b.YF <= 0, "its income is not positive")
        b.tf = s["factor_tax", "factor"] / b.YF
        private, public = s["institution", "factor"], s["government", "factor"]
        at_home = private.sum(axis=0) + public
        self.shif = private / nonzero(at_home)
        self.shgf = public / nonzero(at_home)
        # With no owner at home, the owners abroad take whatever the factor earns.
        self.foreign_owned = 1.0 * (at_home == 0)

    def _institutions(self, s: Ledger, b: SimpleNamespace) -> Floats:
        among = s.transfers()
        self.recipient, self.donor = among.row.astype(np.intp), among.col.astype(np.intp)
        b.world_to_institution = s["institution", "world"]
        b.institution_to_world = s["world", "institution"]
        YI = s["institution", "factor"].sum(axis=1) + among.sum(axis=1)
        YI = YI + s["institution", "government"] + b.world_to_institution
        taxes, saving = s["direct_tax", "institution"], s["capital", "institution"]
        self._refuse("institution", np.maximum(taxes, 0) >= YI, "it has no income after tax")
        b.tins, b.mps = taxes / YI, saving / (YI - taxes)
        left = YI - taxes - saving - b.institution_to_world
        per_left = (np.abs(left) > _ROUNDING * YI) / nonzero(left)
        self.shii = among.data * per_left[self.donor]
        self.shgi = s["government", "institution"] * per_left
        self.kept = 1 - self.shgi - np.bincount(self.donor, self.shii, len(YI))

        # Transfers can run in circles. Solving for these incomes breaks every circle, and leaves
        # those of ordinary households, however many, as plain expressions.
        is_hub = np.arange(len(YI)) >= len(s.households)
        is_hub[self.recipient[~is_hub[self.donor]]] = True
        self.hubs = np.flatnonzero(is_hub)
        b.YHUB = YI[self.hubs]
        b.MPSADJ = b.DMPS = b.TINSADJ = b.DTINS = 0.0
        return np.asarray(YI)

    def _household_demand(
        self,
        s: Ledger,
        b: SimpleNamespace,
        sigma: dict[str, Floats],
        home: dict[tuple[int, int], Floats],
    ) -> None:
        """The linear expenditure system over all goods: commodities, then home-consumed outputs."""
        marketed = s["commodity", "institution"][:, self.households]
        spending = np.vstack([marketed, *(home[pair] for pair in sorted(home))])
        EH = spending.sum(axis=0)
        self._refuse("household", EH <= 0, "it consumes nothing; declare it an enterprise")
        home_elasticities = sigma["home_expenditure"][self.product[self.home]]
        marginal = spending * np.vstack([sigma["expenditure"], home_elasticities])
        self._refuse("household", ~marginal.any(axis=0), "all its expenditure elasticities are 0")
        # Engel aggregation: the marginal budget shares sum to one.
        self.beta = marginal / marginal.sum(axis=0)
        prices = np.concatenate([b.PQ, b.PXAC[self.home]])
        self.gamma = (spending + EH * self.beta / sigma["frisch"]) / prices[:, None]
        self.subsistence = self.gamma.sum(axis=1)
        self.cwts = marketed.sum(axis=1) / marketed.sum()

    def _final_demand(self, s: Ledger, b: SimpleNamespace) -> None:
        b.qg, b.qinv, b.qdst = (s["commodity", by] / b.PQ for by in _FINAL_BUYERS)
        b.GADJ = b.IADJ = 1.0
        b.GSAV, b.FSAV = s["capital", "government"], s["capital", "world"]
        b.world_to_government = s["government", "world"]
        b.government_to_world = s["world", "government"]
        private = s["commodity", "institution"].sum() + s["activity", "institution"].sum()
        self.absorption = float(private + b.PQ @ (b.qg + b.qinv + b.qdst))
        b.GOVSHR = b.PQ @ b.qg / self.absorption
        b.INVSHR = b.PQ @ (b.qinv + b.qdst) / self.absorption

    def _price_indices(self, s: Ledger, b: SimpleNamespace) -> None:
        self.roles = np.array([account.role for account in s.members["factor"]], dtype=str)
        wages = b.QF * (self.roles[self.factor] == "labour")
        self.wwts = wages / nonzero(wages.sum())
        self.dwts = self.dwts / nonzero(self.dwts.sum())
        b.CPI, b.DPI, b.WAGE = self.cwts @ b.PQ, 1.0, 1.0
        b.government_to_institution = s["institution", "government"] / b.CPI

    def _chosen(self, selectors: Sequence[str], accounts: Accounts) -> Floats:
        chosen = {code for selector in selectors for code in accounts.select(selector)}
        return np.array([code in chosen for code in self.codes["institution"]], float)

    def _refuse(self, kind: str, wrong: NDArray[np.bool_], problem: str) -> None:
        if wrong.any():
            codes = listing(self.codes[kind][i] for i in np.flatnonzero(wrong))
            raise InputError(f"the standard model cannot take the {kind} {codes}: {problem}")


_FINAL_BUYERS = ("government", "capital", "stocks")


def _has_home_buyer(s: Ledger) -> NDArray[np.bool_]:
    buyers = ("activity", "margin", "institution", *_FINAL_BUYERS)
    return np.asarray(np.column_stack([s["commodity", buyer] for buyer in buyers]).any(axis=1))
