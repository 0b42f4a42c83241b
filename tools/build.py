"""The whole build of an edition: execute, merge the ledger, stage, render."""

from pathlib import Path

from tools import files, ledger, notebooks, rendering, repository, staging, verdicts
from tools.chapters import book_toc, page_of, pages_in, read_chapter
from tools.editions import BUILD, ROOT, Edition
from tools.execution import Job
from tools.parameters import folder_name, locate, read_parameters, read_settings
from tools.repository import Repository
from tools.schedule import execute_all


def run_of(name: str, parameter_file: str, caller: Path, settings: str = "") -> Edition:
    """Make the edition that reruns one chapter. It is named after the chapter and what is set."""
    chapter = read_chapter(page_of(name))
    known = chapter.defaults if chapter else {}
    parameters: dict[str, object] = {}
    sources = []
    if parameter_file:
        path = locate(parameter_file, caller, "PARAMS")
        parameters |= read_parameters(path, known, caller)
        sources.append(path.stem)
    if settings.strip():
        parameters |= read_settings(settings, known, caller)
        sources.append(folder_name(settings))
    banner = "A rerun with other parameters than the book’s." if sources else ""
    return Edition(BUILD / "runs" / "-".join([name, *sources]), parameters, name, banner)


def build(edition: Edition, *, pdf: bool = False) -> None:
    if pdf:
        rendering.require_latex()
    origin = repository.from_environment()
    if edition.only:
        toc, pages = staging.run_toc(edition.only), [page_of(edition.only)]
    else:
        toc = book_toc()
        pages = list(pages_in(toc))
    jobs = _jobs(edition, pages, pdf)

    with files.locked(edition.folder):
        execute_all(list(jobs.values()), rendering.load_ahead)
        claims = ledger.merge(job.side_files for job in jobs.values())
        files.write(edition.folder / "claims.csv", ledger.as_csv(claims))
        if edition.only:
            for job in jobs.values():
                files.mirror(edition.folder / "tables", files.read_tree(job.side_files))
            if not pdf:
                edition.pdf.unlink(missing_ok=True)  # it may be of other parameters

        print("Rendering", flush=True)
        changed = staging.stage(edition, toc, pages, jobs, claims)
        if changed & {"_toc.yml", "references.bib"}:
            rendering.start_afresh(edition)
        _render(edition, verdicts.counts(claims), origin, pdf)
        _write_downloads(edition, jobs, origin)

    print(f"HTML:   {edition.html / pages[0].parent.name / pages[0].stem}.html")
    if edition.only and jobs:
        print(f"Tables: {edition.folder / 'tables'}")


def _jobs(edition: Edition, pages: list[Path], for_print: bool) -> dict[Path, Job]:
    """Make a job for each page that is a notebook."""
    jobs = {}
    for page in pages:
        if chapter := read_chapter(page):
            given, folder = (
                edition.parameters_for(chapter.defaults),
                edition.executed / chapter.name,
            )
            jobs[page] = Job(chapter, given, folder, edition.draft, for_print)
    return jobs


def _render(
    edition: Edition, substitutions: dict[str, str], origin: Repository | None, pdf: bool
) -> None:
    if pdf:  # first, since the HTML offers it
        rendering.render_pdf(edition, substitutions)
        print(f"PDF:    {edition.pdf}")
    rendering.render_html(edition, substitutions, None if edition.only else origin)


def _write_downloads(edition: Edition, jobs: dict[Path, Job], origin: Repository | None) -> None:
    """Put a notebook that runs anywhere in place of each source that the theme offers."""
    for page, job in jobs.items():
        download = edition.html / "_sources" / page.relative_to(ROOT).with_suffix(".ipynb")
        files.write(download, notebooks.portable(job.page(), origin))
