"""Drives report.html in headless Chromium, with no network. It needs a debug build of packbay."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest
from selenium import webdriver
from selenium.webdriver.common.action_chains import ActionChains
from selenium.webdriver.common.by import By
from selenium.webdriver.support.select import Select
from selenium.webdriver.support.wait import WebDriverWait

PACKBAY = os.environ.get("PACKBAY", Path(__file__).parents[1] / "target/debug/packbay")
NAME = "</script><!-- <img src=x onerror=alert(1)> \"é\" & 'b'"
SCENE = f"""
rotation = "none"
[enclosure]
box = [60, 40, 30]
[[part]]
name = {json.dumps(NAME)}
box = [20, 20, 20]
fixed = {{ translate = [20, 10, 5] }}
[[part]]
name = "small"
box = [8, 8, 8]
"""
PICTURE = """
const done = arguments[0];
requestAnimationFrame(() => requestAnimationFrame(() => {
  const flat = Object.assign(document.createElement('canvas'), { width: 200, height: 120 });
  const context = flat.getContext('2d');
  context.drawImage(document.querySelector('canvas'), 0, 0, 200, 120);
  done([...context.getImageData(0, 0, 200, 120).data]);
}));
"""


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    (folder / "scene.toml").write_text(SCENE, encoding="utf-8")
    flags = ["--moves", "4000", "--alternatives", "2"]
    subprocess.run([PACKBAY, "pack", "scene.toml", *flags], cwd=folder, check=True)
    return (folder / "out/report.html").as_uri()


@pytest.fixture(scope="module")
def browser():
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    for flag in ["headless", "no-sandbox", "enable-unsafe-swiftshader", "window-size=1200,1000"]:
        options.add_argument(f"--{flag}")
    options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
    service = webdriver.ChromeService(shutil.which("chromedriver"))
    with webdriver.Chrome(options, service) as driver:
        driver.set_network_conditions(offline=True, latency=0, throughput=0)
        yield driver


def coloured(browser):
    """The numbers of the pixels that show a part."""
    data = browser.execute_async_script(PICTURE)
    pixels = (data[start : start + 3] for start in range(0, len(data), 4))
    return {index for index, pixel in enumerate(pixels) if max(pixel) - min(pixel) > 35}


def test_the_view_draws_and_follows_the_reader(browser, report):
    browser.get(report)
    find = lambda selector: browser.find_element(By.CSS_SELECTOR, selector)
    first = coloured(browser)
    assert len(first) > 1000

    ActionChains(browser).click(find("canvas")).perform()
    coloured(browser)
    assert find("#picked").text == NAME
    find("#hide").click()
    assert len(coloured(browser)) < len(first) / 2
    find("#reset").click()
    assert coloured(browser) == first

    changes = [
        lambda: browser.find_elements(By.CSS_SELECTOR, "tr[data-place]")[-1].click(),
        lambda: ActionChains(browser).drag_and_drop_by_offset(find("canvas"), 150, 40).perform(),
        lambda: ActionChains(browser).scroll_from_origin(wheel, 0, 300).perform(),
        lambda: Select(find("#layout")).select_by_index(1),
        lambda: Select(find("#axis")).select_by_index(3),
    ]
    wheel = webdriver.common.actions.wheel_input.ScrollOrigin.from_element(find("canvas"))
    for number, change in enumerate(changes):
        browser.execute_script("document.querySelector('canvas').focus({preventScroll: true})")
        change()
        has_changed = lambda _: len(coloured(browser) ^ first) > 50
        WebDriverWait(browser, 30).until(has_changed, f"change {number} does not show")
        browser.execute_script("scrollTo(0, 0)")
        Select(find("#layout")).select_by_index(0)
        find("#reset").click()

    assert browser.get_log("browser") == []
    assert browser.execute_script("return performance.getEntriesByType('resource')") == []


@pytest.mark.parametrize(
    ("command", "on", "off"),
    [
        ("Emulation.setScriptExecutionDisabled", {"value": True}, {"value": False}),
        ("Emulation.setEmulatedMedia", {"media": "print"}, {"media": ""}),
    ],
)
def test_without_scripts_and_in_print_it_is_a_plain_page(browser, report, command, on, off):
    browser.execute_cdp_cmd(command, on)
    browser.get(report)
    text = browser.find_element(By.TAG_NAME, "main").text
    browser.execute_cdp_cmd(command, off)
    assert "Narrowest gaps" in text and NAME in text and "In 3D" not in text
