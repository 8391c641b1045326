"""The gettext catalogues, checked against the source."""

import subprocess
import sys

import pytest
from babel.messages import Catalog

from reliefnet.i18n.languages import catalogues
from tools import update_catalogues as tool
from tools.message_ids import template


@pytest.fixture(scope="module")
def wanted():
    return template()


@pytest.mark.parametrize("code", catalogues())
def test_a_catalogue_is_whole_and_current(code, wanted):
    """To mend it, run `python -m tools.update_catalogues` and translate what that lists."""
    assert list(tool.problems(tool.read(catalogues()[code]), wanted)) == []


def test_texts_are_found_wherever_they_are_written(wanted):
    for text, context in [
        ("It is negative. | Write 0 or more.", None),  # TOML
        ("Present on this screen", None),  # tr
        ("{n:,} kept plan", None),  # trn
        ("Main risks", None),  # Jinja
        ("Sites that must be open.", None),  # a setting
        ("Latitude; south is negative.", None),  # a column
        ("Typhoon Rammasun (2014)", "stored"),  # a shipped case
    ]:
        assert wanted.get(text, context), text


@pytest.mark.parametrize(
    ("translation", "flags", "fault"),
    [
        ("{n:,}个。 | 删去{name}。", (), None),
        ("", (), "missing"),
        ("{n:,}个。 | 删去{name}。", ["fuzzy"], "fuzzy"),
        ("{n}个。 | 删去{name}。", (), "placeholders"),
        ("{n:,}个。 | 删去。", (), "placeholders"),
        ("{n:,}个{more}。 | 删去{name}。", (), "placeholders"),
        ("{n:,个。 | 删去", (), "braces"),
        ("{n:,}个。删去{name}。", (), "cause and cure"),
    ],
)
def test_each_kind_of_fault_is_found(translation, flags, fault):
    text, english, chinese = "There are {n:,}. | Delete {name}.", Catalog(), Catalog("zh_Hans")
    english.add(text)
    chinese.add(text, translation, flags=flags)
    chinese.add("Gone", "没了")
    found = [problem.partition(":")[0] for problem in tool.problems(chinese, english)]
    assert found == ["stale", *filter(None, [fault])]


def test_updating_keeps_translations_and_marks_changed_english(tmp_path, monkeypatch, capsys):
    def update(*texts):
        english = Catalog()
        for text in texts:
            english.add(text)
        monkeypatch.setattr(tool, "template", lambda: english)
        return tool.main(["fr"]), capsys.readouterr().out

    monkeypatch.setattr(tool, "FOLDER", tmp_path)
    assert update("Keep this plan") == (1, "fr.po: missing: ('Keep this plan',)\n")
    path = tmp_path / "fr.po"
    done = path.read_text("utf-8").replace('plan"\nmsgstr ""', 'plan"\nmsgstr "Garder"')
    path.write_text(done, "utf-8")
    assert update("Keep this plan")[0] == 0 and path.read_text("utf-8") == done
    assert update("Keep the plan") == (1, "fr.po: fuzzy: ('Keep the plan',)\n")
    assert "Language-Team: français" in done and "Date" not in done


def test_english_never_imports_babel():
    code = """import sys, reliefnet.i18n.languages as l, reliefnet.messages as m
l.own_name("zh"), m.tr("Plan"), print("babel" in sys.modules)"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"
