import pytest

from tools.editions import BuildError
from tools.parameters import read_parameters


@pytest.fixture
def read(tmp_path):
    def run(text):
        (tmp_path / "my.yaml").write_text(text)
        known = dict.fromkeys(["seed", "configurations", "data_file"]) | {"show": True}
        return read_parameters(tmp_path / "my.yaml", known, tmp_path)

    return run


def test_exponents_are_numbers_and_files_are_the_caller_s(read, tmp_path):
    (tmp_path / "times.csv").touch()
    assert read("configurations: [{alpha: 1e-3}]\ndata_file: times.csv") == {
        "configurations": [{"alpha": 0.001}],
        "data_file": str((tmp_path / "times.csv").resolve()),
    }


def test_numbers_are_decimal_and_no_is_false_only_for_a_switch(read):
    found = read("configurations: [025, 050, no]\nseed: 1e3\nshow: no")
    assert found == {"configurations": [25, 50, "no"], "seed": 1000, "show": False}
    assert isinstance(found["seed"], int)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("sead: 1", "Did you mean seed"),
        ("seed: [1", "line 1: not valid YAML"),
        ("seed: 1\nseed: 2", "line 2.*seed is repeated"),
        ("show: never", "true or false"),
        ("seed=1", "must hold lines"),
        ("data_file: absent.csv", "no file .*absent.csv"),
    ],
)
def test_refusals_name_the_fault_in_one_line(read, text, message):
    with pytest.raises(BuildError, match=message) as refusal:
        read(text)
    assert "\n" not in str(refusal.value)
