import pytest

from tools.editions import BuildError
from tools.parameters import folder_name, read_parameters, read_settings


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


def test_settings_need_no_file(tmp_path):
    known = dict.fromkeys(["seed", "sizes", "censoring", "bounds"])
    text = " seed=2 sizes=[20, 50]  censoring={scheme: type2, fraction: 0.3} bounds=null"
    censoring = {"scheme": "type2", "fraction": 0.3}
    wanted = {"seed": 2, "sizes": [20, 50], "censoring": censoring, "bounds": None}
    assert read_settings(text, known, tmp_path) == wanted
    assert folder_name("replications=500 seed=2") == "replications-500-seed-2"
    assert "/" not in folder_name("a=../b") != folder_name("a=..//b")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("sead=1", "Did you mean seed"),
        ("seed 1", "must be like"),
        ("seed=", "must be like"),
        ("seed=[1", "not valid YAML"),
        ("seed=1 seed=2", "repeated"),
    ],
)
def test_bad_settings_are_refused(text, message, tmp_path):
    with pytest.raises(BuildError, match=message):
        read_settings(text, {"seed": 1}, tmp_path)
