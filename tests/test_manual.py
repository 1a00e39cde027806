"""The manual's tutorial runs as written, and its links lead somewhere."""

import os
import re
import shlex
import subprocess
from pathlib import Path

import pytest

from samkit import Project

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def test_the_tutorial_runs_as_written(tmp_path, monkeypatch, run):
    text = (ROOT / "docs/tutorial.md").read_text(encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    for language, block in re.findall(r"```(\w+)\n(.*?)```", text, re.DOTALL):
        if language == "toml":
            with Path("samkit.toml").open("a") as file:
                file.write(f"{block}\n")
            continue
        for program, *arguments in map(shlex.split, block.splitlines()):
            if program == "samkit":
                outcome = run(*arguments)
                assert outcome.status == 0, (arguments, outcome.err)
            elif program == "cd":
                os.chdir(*arguments)
            else:
                subprocess.run([program, *arguments], check=True)

    losses = Project().sql(
        "SELECT real_consumption_pct FROM results.households "
        "WHERE scenario = 'dear_food' AND closure = 'ifpri' AND area = 'urban' ORDER BY decile"
    )["real_consumption_pct"]
    assert losses[0] < losses[9]
    assert losses[0] < 0
    assert "My SAM" in Path("report.html").read_text(encoding="utf-8")


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", page.read_text(encoding="utf-8")):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in readme] == []
