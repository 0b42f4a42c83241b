import pandas as pd

from lifelib.display import table
from lifelib.display.notebook import glued, ordinary
from lifelib.display.prose import formatted


def test_a_folded_table_becomes_ordinary_markdown():
    myst = table(pd.DataFrame({"a": [1]}), "Ones.", "t", folded=True).markdown
    assert ordinary(myst).split("\n\n") == [
        "<details><summary>Show: Ones (1 row)</summary>",
        "**Ones.**",
        "| a |\n| --: |\n| 1 |",
        "</details>",
    ]


def test_references_become_text_and_code_is_left_alone():
    code = "```bash\n(a)=\n{eq}`b`\n```"
    myst = f"(top)=\nSee {{eq}}`b` and [this](#top).\n{code}"
    assert ordinary(myst) == f"See (b) and this.\n{code}"


def test_a_glued_value_is_shown_in_its_sentence(tmp_path, monkeypatch):
    (tmp_path / "k.md").write_text("Before. It is {glue:text}`p:.0%` of 1.5 units. After.")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("JPY_SESSION_NAME", "chapters/k.md")
    values = {"p": 0.25, "q": 1 / 3}
    assert glued(values, values, formatted) == "> It is **25%** of 1.5 units.\n>\n> `q` = 0.3333"
