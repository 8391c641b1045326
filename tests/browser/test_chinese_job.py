"""“Give me the briefing and the slide in Chinese.”"""

import io
import re

from PIL import Image
from playwright.sync_api import expect


def test_the_briefing_and_the_slide_in_chinese_beside_a_reader_of_english(visit):
    chinese = visit(maps=False, locale="zh-CN").open("Share?samples=500")
    answer = chinese.main.locator("h5").first.inner_text()
    assert re.match(r"启用\d+个储备库，储备应急物资[\d,]+套，成本2\.9896亿元/年。", answer)
    assert "lang=" not in chinese.page.url
    expect(chinese.page.locator("html")).to_have_attribute("lang", "zh-Hans")

    # While this one is open, the first browser's downloads are still in Chinese.
    english = visit(maps=False, locale="en-GB").open("Share?samples=500").sees("298.96 million CNY")
    chinese.choose("文件中的地图范围", "海南").snap("share in Chinese")
    slide = Image.open(io.BytesIO(chinese.download("地图（PNG）")))
    assert (slide.size, slide.text["Title"]) == ((2560, 1440), "台风“威马逊”（2014年）")
    briefing = chinese.download("简报").decode()
    assert f"<h1>{answer}</h1>" in briefing and '<html lang="zh-Hans">' in briefing
    assert ">海口</text>" in briefing and "Haikou" not in briefing

    # The switch keeps what was chosen, and its choice goes with every link.
    chinese.click("English").sees("298.96 million CNY")
    region = chinese.page.get_by_role("combobox", name="Maps in files show")
    expect(region).to_have_value("Hainan")
    expect(chinese.page).to_have_url(re.compile("lang=en"))
    english.click("中文").sees(answer)
    expect(english.link("navigation", "Risk")).to_have_attribute("href", re.compile("lang=zh"))
    english.page.goto(chinese.page.url.replace("lang=en", "lang=zh"))
    english.sees(answer)
    chinese.page.reload()
    chinese.sees("298.96 million CNY")
