import math

import pytest
import yaml

from lifelib.reading.yaml_files import read_yaml


@pytest.fixture
def read(tmp_path):
    def run(text, stage=yaml.load, encoding="utf-8"):
        (tmp_path / "my.yaml").write_bytes(text.encode(encoding))
        return read_yaml(tmp_path / "my.yaml", stage)

    return run


def spelt(node):
    if isinstance(node, yaml.MappingNode):
        assert len({key.value for key, _ in node.value}) == len(node.value)
        return {key.value: spelt(value) for key, value in node.value}
    return list(map(spelt, node.value)) if isinstance(node, yaml.SequenceNode) else node.value


NUMBERS = {"025": 25, "089": 89, "-010": -10, "1_000": 1000, "0x10": 16, "1e3": 1000}
NUMBERS |= {"2.5E+3": 2500, "1e-3": 0.001, "2.0": 2.0, "-.5": -0.5, "1e300": 1e300}
OTHERS = {"-.inf": -math.inf, "true": True, "FALSE": False, "~": None, "": None, "'025'": "025"}
WORDS = ["no", "yes", "On", "off", "y", "1:30", "1:30.5", "2024-05-01", "2024-13-45", "=", "1e"]


@pytest.mark.parametrize(
    ("text", "value"), [*NUMBERS.items(), *OTHERS.items(), *zip(WORDS, WORDS, strict=True)]
)
def test_a_value_means_what_it_looks_like(read, text, value):
    found = read(f"a: {text}")["a"]
    assert (found, type(found)) == (value, type(value))


def test_merges_are_the_same_in_values_and_in_nodes(read):
    text = """
    a: &a {p: a, q: a}
    b: &b {<<: *a, q: b, r: b}
    c: [{s: c, <<: [*b, {r: last, t: last}], p: c}, {"<<": word}]
    """
    assert read(text)["c"][0] == {"p": "c", "q": "b", "r": "b", "s": "c", "t": "last"}
    assert read(text) == spelt(read(text, yaml.compose)) == yaml.safe_load(text)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_rows_pasted_with_tabs_are_read(read, encoding):
    text = "rows:\t\r\n  -\t50\t0.43\tα\t\r\n\t\r\n  - [1,\t2]\t# note\r\n"
    assert read(text, encoding=encoding) == {"rows": ["50 0.43 α", [1, 2]]}


@pytest.mark.parametrize(
    "value", ["The ALW: Smith's model", "Lifetimes:", "[1 - exp(-x)]^a", "{1 - exp(-x)}^a", "% out"]
)
def test_the_mended_line_in_the_advice_reads_as_was_meant(read, value):
    with pytest.raises(ValueError, match="line 2.*single quotes") as refusal:
        read(f"version: 1\ntitle: {value}\nmodel: weibull\n")
    assert read(str(refusal.value).split("as in ")[1]) == {"title": value}


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (r'pdf: "$\lambda e^{-x}$"', "single quotes"),
        (r'pdf: "$\frac{\alpha}{\beta}$"', "single quotes"),
        (r'pdf: "\theta x"', "single quotes"),
        (r"f: {pdf: $\frac{a}{b}$}", "single quotes"),
        (r"pdf: $f: x \mapsto x$", "single quotes"),
        (r"f: {pdf: $B(a,b)$}", "single quotes"),
        ("f: {pdf: beta(a, b)}", "single quotes"),
        ("\tb: 1", "indent with ordinary spaces"),
        ("<<: 3", "<< takes pairs"),
        ("b: &b {<<: *b}", "aliases repeat"),
        ("a: 2", "a is repeated$"),
    ],
)
@pytest.mark.parametrize("stage", [yaml.load, yaml.compose])
def test_refusals_say_how_to_mend_the_line(read, line, message, stage):
    with pytest.raises(ValueError, match=f"^line 2: .*{message}"):
        read(f"a: 1\n{line}\n", stage)


@pytest.mark.parametrize("written", [r"$\frac{a}{b}$", r"'$\frac{a}{b}$'", r'"$\\frac{a}{b}$"'])
def test_tex_that_is_whole_is_kept(read, written):
    assert read(f"pdf: {written}") == {"pdf": r"$\frac{a}{b}$"}
