import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from samkit import SAM, SamkitError
from samkit.formats.context import Context
from samkit.formats.har import read_har, write_har
from samkit.formats.sam_file import read_sam_file
from tests.formats.samples import CODES, VALUES

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=200)


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    return tmp_path_factory.mktemp("har") / "sam.har"


@settings(seeded, max_examples=25)
@given(size=st.integers(2, 120), seed=st.integers(0, 99))
def test_any_matrix_comes_back_in_single_precision(file, size, seed):
    values = np.random.default_rng(seed).normal(0, 1e6, (size, size))
    codes = [f"a{n}" for n in range(size)]
    write_har(SAM(codes, values), file, Context())
    accounts, matrix = read_har(file)
    assert (accounts.strings, matrix.sets) == (codes, [codes, codes])
    assert (matrix.values == values.astype(np.float32)).all()


@seeded
@given(data=st.data())
def test_a_damaged_file_is_read_or_refused_but_never_crashes(file, data):
    write_har(SAM(CODES, VALUES), file, Context())
    raw = bytearray(file.read_bytes())
    for place in data.draw(st.lists(st.integers(0, len(raw) - 1), min_size=1, max_size=3)):
        raw[place] = data.draw(st.sampled_from([0, 1, 4, 127, 255]))
    file.write_bytes(raw)
    try:
        outcome = np.isfinite(read_sam_file(file).sam.receipts).all()
    except SamkitError as error:
        outcome = str(error).startswith(str(file))
    assert outcome


def test_a_file_cut_short_anywhere_is_refused(file):
    write_har(SAM(CODES, VALUES), file, Context())
    raw = file.read_bytes()
    for end in range(len(raw)):
        file.write_bytes(raw[:end])
        with pytest.raises(SamkitError):
            read_sam_file(file)
