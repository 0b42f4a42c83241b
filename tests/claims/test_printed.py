import pytest

from lifelib.claims.printed import read


@pytest.mark.parametrize(
    ("text", "inside", "outside"),
    [("0.120", 0.121, 0.1211), ("1.2E-5", 1.3e-5, 1.31e-5), ("< 0.001", 1e-9, 0.0011)],
)
def test_a_printed_number_allows_one_unit_of_its_last_digit(text, inside, outside):
    assert read(text).allows(inside) and not read(text).allows(outside)
