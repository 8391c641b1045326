"""The manual's examples run, and its links lead somewhere."""

import re
import shlex

import pytest

import reliefnet
from reliefnet.cli.main import main
from reliefnet.paths import HOME

PAGES = [HOME / "README.md", *sorted((HOME / "docs").rglob("*.md"))]
EXAMPLES = {
    page.name: blocks
    for page in PAGES
    if (blocks := re.findall(r"```(python|console)\n(.*?)```", page.read_text("utf-8"), re.DOTALL))
}


@pytest.mark.parametrize("name", EXAMPLES)
def test_examples_run_and_print_what_they_show(name, tmp_path, monkeypatch, capsys):
    """Lines below a `$` command, and `# →` comments in Python, must appear in the output."""
    monkeypatch.chdir(tmp_path)
    namespace = {}
    for language, code in EXAMPLES[name]:
        if language == "python":
            exec(code, namespace)
            shown = re.findall(r"# → (.*)", code)
        else:
            lines = code.splitlines()
            for command in (line for line in lines if line.startswith("$ ")):
                assert main(shlex.split(command.removeprefix("$ reliefnet"), comments=True)) == 0
            shown = [line for line in lines if not line.startswith("$ ")]
        printed = "".join(capsys.readouterr())
        assert [line for line in shown if line.strip() not in printed] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / name if name else page
        assert target.exists(), name
        assert not anchor or anchor in anchors(target), f"{name}#{anchor}"


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text("utf-8")
    paths = [page.relative_to(HOME).as_posix() for page in PAGES[1:]]
    assert [path for path in paths if f"({path})" not in readme] == []


def test_the_reference_covers_every_public_name_and_setting():
    text = (HOME / "docs" / "maintainers" / "reference.md").read_text("utf-8")
    names = [*reliefnet.__all__, *reliefnet.Settings.model_fields, *reliefnet.WhatIf.model_fields]
    assert [name for name in names if f"`{name}" not in text] == []
    assert all(hasattr(reliefnet, name) for name in reliefnet.__all__)
