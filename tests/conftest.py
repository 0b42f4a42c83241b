import textwrap

import pytest

from lifelib.claims.checking import check_paper


@pytest.fixture
def check(tmp_path):
    def run(text, **options):
        text = textwrap.dedent(text)
        text = text if "version" in text else f"version: 1\n{text}"
        (tmp_path / "p.yaml").write_text(text, encoding="utf-8")
        options.setdefault("seconds", 3600)  # no verdict is to hang on the machine's speed
        return check_paper(tmp_path / "p.yaml", workers=1, **options)

    return run
