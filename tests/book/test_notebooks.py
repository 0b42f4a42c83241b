"""The chapters as notebooks: downloaded, and in JupyterLab."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time

import pytest
from playwright.sync_api import expect

from tools.chapters import book_toc, new_chapter, pages_in, read_chapter
from tools.editions import BOOK, ROOT

CHAPTERS = {c.name: c for c in map(read_chapter, pages_in(book_toc())) if c}
SMALL = {"replications": 20, "workers": 1}
READER = {k: v for k, v in os.environ.items() if not k.startswith(("LIFELIB", "PYTHONPATH"))}


@pytest.fixture(scope="module")
def wheel_kernel(tmp_path_factory):
    """The environment of a Jupyter whose kernel `wheel` has only the built wheel and its needs."""
    folder = tmp_path_factory.mktemp("wheel")
    pip, python = [sys.executable, "-m", "pip"], folder / "env/bin/python"
    subprocess.run([*pip, "wheel", "-q", "--no-deps", "-w", folder, ROOT], check=True)
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", folder / "env"], check=True)
    wanted = ["-q", "-c", ROOT / "requirements.txt", *folder.glob("*.whl"), "ipykernel"]
    by_uv = [sys.executable, "-m", "uv", "pip", "install", "--python", python, *wanted]
    if subprocess.run(by_uv).returncode:  # as in the Makefile
        subprocess.run([*pip, "--python", python, "install", *wanted], check=True)
    register = [python, "-m", "ipykernel", "install", "--name", "wheel", "--prefix", folder]
    subprocess.run(register, check=True)
    return READER | {"JUPYTER_PATH": str(folder / "share/jupyter"), "OMP_NUM_THREADS": "1"}


@pytest.mark.parametrize("name", CHAPTERS)
def test_a_downloaded_notebook_runs_in_an_empty_folder(name, wheel_kernel, tmp_path):
    link = f"_sources/chapters/{name}.ipynb"
    assert f'href="../{link}"' in (BOOK.html / f"chapters/{name}.html").read_text("utf-8")
    shutil.copy(BOOK.html / link, tmp_path)
    defaults = CHAPTERS[name].defaults
    small = {key: value for key, value in SMALL.items() if key in defaults}
    if "sample_sizes" in defaults:
        small["sample_sizes"] = defaults["sample_sizes"][1:2]
    command = [sys.executable, "-m", "papermill", f"{name}.ipynb", "out.ipynb", "-k", "wheel"]
    command += ["-y", json.dumps(small)] if small else []
    done = subprocess.run(command, cwd=tmp_path, env=wheel_kernel, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr[-3000:]
    cells = json.loads((tmp_path / "out.ipynb").read_text("utf-8"))["cells"]
    outputs = [out.get("data", {}) for cell in cells for out in cell.get("outputs", [])]
    texts = [cell["source"] for cell in cells if cell["cell_type"] == "markdown"]
    shown = "\n".join(map("".join, texts + [out.get("text/markdown", "") for out in outputs]))
    assert [m for m in (":::", "```{", "{glue:", "{cite", "{numref}") if m in shown] == []


@pytest.fixture
def lab(tmp_path):
    """The address of a new chapter, made from the template, in a JupyterLab of its own."""
    project, runtime = tmp_path / "project", tmp_path / "runtime"
    (project / "tools").mkdir(parents=True)
    for name in ("_toc.yml", "jupytext.toml", "tools/template.md"):
        shutil.copy(ROOT / name, project / name)
    page = new_chapter("smith", project)
    glued = "It ran {glue:text}`N:.1f` times.\n\n```{code-cell}\ndisplay.glue(N=replications)\n```"
    page.write_text(f"{page.read_text('utf-8')}\n{glued}\n", "utf-8")
    homes = {f"JUPYTER_{kind}_DIR": str(runtime) for kind in ("RUNTIME", "CONFIG", "DATA")}
    options = f"OPTIONS=--no-browser --allow-root --ip=127.0.0.1 --ServerApp.root_dir={project}"
    server = subprocess.Popen(
        ["make", "-sC", ROOT, "lab", f"{options} --LabApp.expose_app_in_browser=True"],
        env=READER | homes | {"MAKEFLAGS": ""},
        start_new_session=True,
    )
    try:
        deadline = time.monotonic() + 300
        while not list(runtime.glob("jpserver-*-open.html")):
            assert server.poll() is None and time.monotonic() < deadline
            time.sleep(0.2)
        found = json.loads(next(runtime.glob("jpserver-*.json")).read_text())
        yield f"{found['url']}lab/tree/chapters/smith.md?token={found['token']}"
    finally:
        os.killpg(server.pid, signal.SIGTERM)
        server.wait()


def test_a_chapter_reruns_in_jupyterlab_with_a_changed_parameter(browser, lab):
    tab = browser.new_page(viewport={"width": 1300, "height": 9000})  # only cells in view are drawn
    tab.set_default_timeout(120_000)
    tab.goto(lab)
    tab.locator(".cm-line", has_text="sample_sizes = [50, 100]").click()
    tab.keyboard.press("End")
    tab.keyboard.insert_text("[:1]")
    tab.locator(".cm-line", has_text="replications = 1000").click()
    tab.keyboard.press("End")
    tab.keyboard.insert_text(" // 25")
    tab.evaluate("jupyterapp.shell.currentWidget.sessionContext.ready")
    tab.get_by_role("menuitem", name="Run", exact=True).click()
    tab.locator(".lm-Menu").get_by_text("Run All Cells", exact=True).click()
    tab.locator(".jp-OutputArea summary", has_text="Table 1 beside the rerun (2 rows)").click()
    sizes = tab.locator(".jp-OutputArea details[open] tr td:nth-child(2)")
    expect(sizes).to_have_text(["50", "50"])
    tab.locator(".jp-MarkdownCell p", has_text="It ran 40.0 times.").wait_for()
    expect(tab.locator(".jp-OutputArea img").first).to_be_visible()
    expect(tab.locator(".jp-OutputArea", has_text=":::")).to_have_count(0)
    tab.close()
