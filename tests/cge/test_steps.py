import numpy as np
import pytest

from samkit.accounts import Account, Accounts
from samkit.cge.closure import Closure
from samkit.cge.shocks import Shock
from samkit.cge.steps import prepare
from samkit.errors import InputError
from samkit.sam import SAM
from tests.cge.economies import made_up, model_of, with_circles, with_everything


def tea(output, imports, margin, exports):
    """Households buy whatever tea is not exported, and the trade balance is their saving."""
    kinds = {"farm": "activity", "shop": "activity", "tea": "commodity", "trade": "commodity"}
    kinds |= {"home": "household", "row": "world", "s-i": "capital"}
    accounts = [Account(*pair) for pair in kinds.items()]
    accounts += [Account("trc", "margin", "all"), Account("lab", "factor", "labour")]
    circles = {
        "home tea farm lab": output,
        "home tea trc trade shop lab": margin,
        "home tea row s-i": imports,
    }
    sam, accounts = with_circles((SAM([], np.zeros((0, 0))), []), circles, accounts)
    cells = [("tea", "row", exports), ("tea", "home", -exports), ("s-i", "row", -exports)]
    cells += [("home", "s-i", -imports), ("s-i", "home", exports - imports)]
    return SAM.from_cells([*sam.cells(), *cells], accounts.codes), accounts


def steps_of(prepared):
    return {change.step for change in prepared.changes}


def test_the_record_leads_from_the_sam_to_a_balanced_one():
    sam, accounts = with_everything()
    prepared = prepare(sam, accounts)
    cells = {(receiver, payer): value for receiver, payer, value in sam.cells()}
    for change in prepared.changes:
        assert cells.get((change.receiver, change.payer), 0) == change.before
        cells[change.receiver, change.payer] = change.after
    assert {(*cell, v) for cell, v in cells.items() if v} == set(prepared.sam.cells())
    np.testing.assert_allclose(prepared.sam.receipts, prepared.sam.payments)
    assert steps_of(prepared) == {"drop_self_payment", "net_foreign_saving", "split_margin"}
    assert not prepare(prepared.sam, prepared.accounts).changes


def test_exports_above_output_can_be_export_margins():
    prepared = prepare(*tea(output=80, imports=20, margin=25, exports=90))
    assert steps_of(prepared) == {"split_margin"}
    margins = prepared.sam.block(["trc.domestic", "trc.import", "trc.export"], ["tea"])
    assert margins.ravel() == pytest.approx([2, 5, 18])


def test_exports_beyond_their_margins_are_re_exports():
    economy = tea(output=40, imports=60, margin=25, exports=75)
    prepared = prepare(*economy)
    assert prepared.sam["row", "tea"] == pytest.approx(40)
    assert prepared.sam["tea", "row"] == pytest.approx(55)
    assert model_of(economy).benchmark["QE"][0] == pytest.approx(40)


def test_exports_that_nothing_supplies_are_named():
    sam, accounts = made_up()
    cells = [("c1", "row", 500), ("c1", "gov", -500), ("s-i", "gov", 500), ("s-i", "row", -500)]
    with pytest.raises(InputError, match="commodity c1: exports exceed output"):
        model_of((SAM.from_cells([*sam.cells(), *cells], accounts.codes), accounts))


def test_exports_out_of_stocks_are_foreign_saving():
    sam, accounts = made_up()
    cells = [("c1", "row", 500), ("c1", "dstk", -500), ("dstk", "s-i", -500), ("s-i", "row", -500)]
    prepared = prepare(SAM.from_cells([*sam.cells(), *cells], accounts.codes), accounts)
    netted = {c[:2] for c in cells}
    recorded = [c for c in prepared.changes if c.step == "net_exports_from_stocks"]
    assert {(c.receiver, c.payer) for c in recorded} == netted
    assert [prepared.sam[c] for c in netted] == pytest.approx([sam[c] for c in netted])


def test_the_margin_on_a_good_in_transit_is_an_export_of_services():
    circles = {"row transit": 10, "row transit trc c0 a0 fcap": 2, "hhd-0 transit row": 10}
    economy = with_circles(made_up(), circles, [Account("transit", "commodity")])
    sam, prepared = economy[0], prepare(*economy).sam
    # The margin is 2 on imports of 20, so exports of 12 hold 12/11 of it.
    assert prepared["c0", "row"] - sam["c0", "row"] == pytest.approx(12 / 11)
    assert prepared["transit", "row"] == 0
    assert model_of(economy).benchmark_residual < 1e-12


def test_a_margin_row_that_nets_to_zero_is_the_same_as_a_margin_account():
    sam, accounts = made_up()
    turned = [(p, r, -v) if (r, p) == ("c0", "trc") else (r, p, v) for r, p, v in sam.cells()]
    prepared = prepare(SAM.from_cells(turned, accounts.codes), accounts)
    assert list(prepared.sam.cells()) == list(prepare(sam, accounts).sam.cells())


@pytest.mark.parametrize("kind", ["activity", "commodity"])
def test_a_joint_account_gives_the_results_of_two(kind):
    sam, accounts = made_up()
    joint = {f"{side}{i}": f"s{i}" for side in "ac" for i in range(4)}
    cells = [
        (joint.get(receiver, receiver), joint.get(payer, payer), value)
        for receiver, payer, value in sam.cells()
        if accounts[receiver].kind != "activity"
    ]
    merged = Accounts(
        [Account(f"s{i}", kind) for i in range(4)] + [a for a in accounts if a.code not in joint]
    )
    one = model_of((SAM.from_cells(cells, merged.codes), merged))
    two = model_of((sam, accounts))
    expected = two.run(Closure(), [Shock("tariff", -1, "c2")]).levels["QA"]
    assert one.run(Closure(), [Shock("tariff", -1, "s2")]).levels["QA"] == pytest.approx(expected)
