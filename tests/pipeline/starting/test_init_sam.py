import polars as pl
import pytest

from samkit import SAM, Project
from samkit.errors import InputError
from samkit.pipeline.starting.proposal import propose_accounts
from tests.cge.economies import made_up, with_everything


def kinds(sam, labels=None):
    return {p.code: (p.kind, p.role) for p in propose_accounts(sam, labels or {})}


def test_nexus_codes_are_right_as_proposed():
    sam, accounts = with_everything()
    assert kinds(sam) == {account.code: (account.kind, account.role) for account in accounts}


def test_payments_place_accounts_whose_names_say_nothing():
    sam, accounts = made_up()
    hidden = [*accounts.of("activity", "commodity", "household", "enterprise"), "dtax", "stax"]
    renamed = SAM([f"x{i}" if c in hidden else c for i, c in enumerate(sam.codes)], sam.to_sparse())
    assert list(kinds(renamed).values()) == [(a.kind, a.role) for a in accounts]


def test_iran_is_proposed_as_declared_with_areas_and_deciles(iran):
    project = Project(iran)
    declared = project.sql("SELECT code, kind, role, area, decile FROM sam.accounts").rows()
    proposed = propose_accounts(project.sam(), {})
    assert {(p.code, p.kind, p.role, p.area, p.decile) for p in proposed} == set(declared)


def test_an_account_that_cannot_be_placed_is_left_for_the_user(tmp_path, run):
    (tmp_path / "mine.csv").write_text(",gov,=npo\ngov,0,5\n=npo,5,0\n")
    outcome = run("init", tmp_path / "new", "--sam", tmp_path / "mine.csv")
    assert "No kind is proposed for =npo" in outcome.err
    assert pl.read_csv(tmp_path / "new/accounts.csv")["code"].to_list() == ["gov", " =npo"]
    with pytest.raises(InputError, match=r"accounts\.csv, .*'kind' is blank"):
        Project(tmp_path / "new").build()
    assert "already holds" in run("init", tmp_path / "new", "--sam", tmp_path / "mine.csv").err
