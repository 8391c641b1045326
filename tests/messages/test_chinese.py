"""What a reader of Chinese gets, and that none of it reaches what is stored or shared."""

import io
import json
import threading
import zipfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pandas as pd
import pytest

from reliefnet import InputError, Settings, StormOptions, language, load_case, new_case, solve
from reliefnet.analysis.risk.weak_points import site_losses
from reliefnet.cache.memory import clear_caches, memoize
from reliefnet.case.schema.info import CaseInfo
from reliefnet.cli.main import main
from reliefnet.hazard.starter import starter_credits
from reliefnet.i18n.languages import bind_locale, code_for
from reliefnet.i18n.wording import columns_wide, large, listing, local, term, wrapped
from reliefnet.messages import Loss, Request, tr
from reliefnet.project.project import Project, open_project, save_project
from reliefnet.views.tables.headings import for_reading

QUICK = Settings(samples=300)
YUAN = CaseInfo(currency="CNY", money_scale=1000, period="a year")


@pytest.fixture
def chinese(rammasun):
    with language("zh", rammasun):
        yield


@pytest.mark.parametrize(
    ("tag", "code"),
    [
        ("zh-CN", "zh"),
        ("zh-Hans-SG", "zh"),
        ("ZH", "zh"),
        ("en-GB", "en"),
        ("zu", None),
        ("", None),
    ],
)
def test_a_browsers_tag_finds_its_language(tag, code):
    assert code_for(tag) == code


def test_an_unknown_language_is_refused_with_the_choices():
    with pytest.raises(ValueError, match="en, zh"), language("tlh"):
        pass


@pytest.mark.parametrize(
    ("people", "text"),
    [
        (9_999, "9,999"),
        (10_000, "1万"),
        (861_800, "86.18万"),
        (12_345_678, "1,234.6万"),
        (99_999_999, "1亿"),
        (1_400_000_000, "14亿"),
    ],
)
def test_people_are_counted_in_wan_and_yi(chinese, people, text):
    assert large(people) == text


def test_money_is_in_wan_and_yi_and_a_least_budget_is_enough_in_either_unit(chinese):
    assert [YUAN.money(cost) for cost in (298_958, 310_000, 308.5, 3.4)] == [
        "2.9896亿元/年",
        "3.1亿元/年",
        "30.85万元/年",
        "3,400元/年",
    ]
    assert YUAN.readable_unit(310_000) == YUAN.column_unit() == (0.1, "万元/年")
    assert YUAN.readable_unit(3_100_000) == (1e-5, "亿元/年")
    assert YUAN.least_money(287_450.2) == "28,746万元/年（287,451千元/年）"


def test_lists_and_sentences_use_local_names_but_quote_what_was_typed(chinese):
    assert listing(["Haikou", "Hainan", "My depot"]) == "海口、海南和My depot"
    assert listing("ABCDE", 2) == "A、B等（共5个）"
    assert str(Loss.SITE(site="Haikou")) == "储备库（海口）损毁后"
    assert str(Request.NAME_TAKEN(name="Haikou")) == "已有名为“Haikou”的留存方案。请换一个名称。"
    with pytest.raises(InputError, match="应不大于5"):
        Settings(cv=9)


def test_no_two_places_read_alike_and_own_text_stays(tiny):
    areas = tiny.areas.assign(local_name=["新华", "新华", None])
    info = CaseInfo(title="Plan", unit="Data", contents=[{"item": "Tent", "count": 1}])
    with language("zh", replace(tiny, areas=areas, info=info)):
        assert [*map(local, areas["name"])] == ["新华（West）", "新华（Middle）", "East"]
        assert [*map(local, ["Plan", "Data", "Tent"])] == ["Plan", "Data", "Tent"]
        assert term("Typhoon Rammasun (2014) (copy 2)") == "台风“威马逊”（2014年）（副本2）"
        assert term("Own (copy 2) (second version)") == "Own（副本2）（第二版）"
        assert local("a.xlsx, sheet B") == "a.xlsx, sheet B"


def test_lines_break_between_characters_but_not_inside_numbers_or_before_punctuation():
    text = "启用12个储备库，储备应急物资86,180套（占需求的99.9%）。" * 3
    for width in range(12, 40):
        lines = [*wrapped(text, width)]
        assert "".join(lines) == text and max(map(columns_wide, lines)) <= width
        assert not any(line[0] in "，。）" or line[-1] == "（" for line in lines)
        assert sum(line.count("86,180") for line in lines) == 3


def test_each_thread_has_its_own_language():
    together = threading.Barrier(2)

    def say(code):
        with language(code):
            together.wait()
            return tr("Plan"), together.wait()

    with ThreadPoolExecutor(2) as pool:
        assert [word for word, _ in pool.map(say, ["zh", "en"])] == ["方案", "Plan"]
        with language("zh"):
            later = bind_locale(lambda: tr("Plan"))
        assert (pool.submit(later).result(), pool.submit(tr, "Plan").result()) == ("方案", "Plan")


def test_a_shared_cache_holds_no_chinese(rammasun):
    word, plan = memoize(1)(lambda: tr("Plan")), solve(rammasun, QUICK)
    with language("zh", rammasun):
        assert word() == "Plan"
        assert not "".join(site_losses(plan)["stranded"]).isascii()
    assert "".join(site_losses(plan)["stranded"]).isascii()


def test_a_project_is_the_same_file_in_either_language():
    def saved(code):
        clear_caches()
        with language(code, case := load_case("rammasun")):
            plan = solve(case, QUICK.replace(radius_km=250, reachable_only=True))
            return plan, save_project(Project(case, plan.settings, plan, {"甲": plan}))

    (plan, english), (_, chinese) = saved("en"), saved("zh")
    opened = open_project("p.zip", chinese)
    assert _contents(english) == _contents(chinese)
    assert opened.plan.warnings == plan.warnings and list(opened.kept_plans) == ["甲"]
    with language("zh", opened.case):
        assert "周围250公里内没有储备库" in "".join(open_project("p.zip", english).plan.warnings)


def _contents(project):
    with zipfile.ZipFile(io.BytesIO(project)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def test_a_starter_case_is_the_same_in_either_language_and_reads_in_both():
    options = StormOptions(since=2016, until=2016, variants=0)
    with language("zh"):
        case = new_case("Fiji", options=options)
    assert case == new_case("Fiji", options=options)
    with language("zh", case):
        assert (local(case.info.title), case.info.quantity(5)) == ("斐济", "5户份")
        assert not any(local(credit).isascii() for credit in case.info.credits)
        assert any(local(n).startswith("温斯顿，2016年2月") for n in case.scenarios["scenario"])


def test_the_command_line_keeps_keys_headers_and_names_in_files(tmp_path, capsys):
    def plan(*words):
        assert main(["plan", "--samples", "300", "--json", "--out", str(tmp_path), *words]) == 0
        return json.loads(capsys.readouterr().out), pd.read_csv(tmp_path / "facilities.csv")

    chinese, sites = plan("--lang", "zh", "--open", "保山")
    english, same = plan("--open", "Baoshan")
    assert sites.equals(same) and "Baoshan" in set(sites["name"])
    assert {key for key in english if english[key] != chinese[key]} == {"warnings"}
    assert main(["plan", "--lang", "zh", "--budget", "100"]) == 2
    assert "10万元/年（100千元/年）的预算不够" in capsys.readouterr().err


def test_stress_files_name_places_as_the_case_does(capsys):
    def lists(*words):
        assert main(["stress", "--samples", "300", "--cv", "0.3", "--json", *words]) == 0
        return json.loads(capsys.readouterr().out)

    english = lists()
    assert any(row["stranded"] for row in english["site_losses"]) and english["bottlenecks"]
    assert lists("--lang", "zh") == english


def test_a_planners_names_stay_even_where_they_look_like_ours(tiny):
    areas = tiny.areas.assign(name=["Depot (copy)", "Tarpaulin, sheet 4x6", "Map, layer 2"])
    contents = [{"item": "Tent", "count": 1}, {"item": "Rope", "count": 1}]
    info = CaseInfo(contents=contents, credits=starter_credits())
    with language("zh", replace(tiny, areas=areas, info=info)):
        typed = [*areas["name"], "Tent", "Rope"]
        assert [*map(local, typed)] == typed


def test_a_site_and_an_area_of_one_name_keep_their_own_local_names_in_tables(tiny):
    sites = tiny.facilities[:1].assign(name="West", local_name="西城储备库")
    case = replace(
        tiny, areas=tiny.areas.assign(local_name=["西城", "中城", None]), facilities=sites
    )
    with language("zh", case):
        assert local("West") == "西城"
        assert list(for_reading(case.facilities)["name"]) == ["西城储备库"]
        assert list(for_reading(case.areas)["name"]) == ["西城", "中城", "East"]


def test_a_cost_reads_the_same_alone_and_in_a_sentence(chinese, rammasun):
    assert "".join(rammasun.info.money_figure(298_960)) == rammasun.info.money(298_960)
    assert large(99_996_000) == "9,999.6万"
