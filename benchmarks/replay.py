"""How fast a replay seeks, and how smoothly its page plays. Run: python benchmarks/replay.py [--quick]"""

import shutil
import statistics
import tempfile
import time
from pathlib import Path

import numpy as np
from measuring import command_line, fastest, table, verdict
from playwright.sync_api import sync_playwright

from twin import Line, Replay, Schedule, simulate
from viz import replay_page

SEEKS = 200
# Frames a second.
SMOOTH = 30
# What people feel as instant.
INSTANT_MILLISECONDS = 100

# The times between frames, with the next of some keys pressed before each.
FRAMES = """async ([count, keys]) => {
  const stamps = [];
  for (let frame = 0; frame <= count; frame++) {
    const key = keys[frame % keys.length];
    if (key) document.body.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
    stamps.push(await new Promise(requestAnimationFrame));
  }
  return stamps.slice(1).map((stamp, index) => stamp - stamps[index]);
}"""

# What is done, the keys that set it up, and the keys that keep it going.
SCENES = [
    ("Standing still (the browser's own pace)", "", ""),
    ("Playing", " ", ""),
    ("Playing at 16x", "]]] ", ""),
    ("Playing, with the critical path and a followed job", "cj ", ""),
    ("Panning at 16x zoom", "++++", "d" * 20 + "a" * 20),
    ("Zooming in and out", "", "+++++-----"),
]


def random_run(jobs, machines):
    random = np.random.default_rng(1)
    line = Line(random.integers(1, 100, (jobs, machines)))
    return simulate(line, Schedule(random.permutation(jobs), random.integers(0, 3, (jobs, machines))))


def seeker(timeline):
    replay, times = Replay(timeline), np.random.default_rng(2).uniform(0, timeline.makespan, SEEKS)
    return lambda: [replay.seek(each) for each in times]


def measure_seeks(jobs):
    small, large = random_run(50, 20), random_run(jobs, 20)
    (first,) = fastest(lambda: Replay(large).seek(1), rounds=1)
    few, many = (1000 * seconds / SEEKS for seconds in fastest(seeker(small), seeker(large), rounds=3))
    row = table("Python, 20 machines", "Time", "Target")
    row("Seek and read the state, 1,000 operations", f"{few:.2f} ms", "")
    target = f"under {INSTANT_MILLISECONDS} ms: {verdict(many < INSTANT_MILLISECONDS)}"
    row(f"Seek and read the state, {20 * jobs:,} operations", f"{many:.2f} ms ({many / few:.1f}x)", target)
    row(f"Index the log and seek once, {20 * jobs:,} operations", f"{1000 * first:.0f} ms", "")


def opened(page, path):
    page.goto(path.as_uri())
    page.wait_for_selector("main")
    page.evaluate(FRAMES, [1, ""])


def processor_seconds(browser):
    """Of all the browser's processes so far. Unlike the time between frames, this is not capped by the screen."""
    processes = browser.new_browser_cdp_session().send("SystemInfo.getProcessInfo")["processInfo"]
    return sum(process["cpuTime"] for process in processes)


def measure_frames(page, path, frames):
    path.write_text(replay_page(random_run(500, 20)), encoding="utf-8")
    columns = "Median frame", "95th percentile", "Processor time a frame", "Frames a second", "Target"
    row = table("Page, 500 x 20, 1440 x 1400 pixels", *columns)
    for scene, setup, keys in SCENES:
        opened(page, path)
        page.keyboard.type(setup)
        before = processor_seconds(page.context.browser)
        gaps = page.evaluate(FRAMES, [frames, keys])
        work = 1000 * (processor_seconds(page.context.browser) - before) / frames
        rate = 1000 / statistics.mean(gaps)
        median, slow = (f"{gap:.1f} ms" for gap in np.percentile(gaps, [50, 95]))
        row(scene, median, slow, f"{work:.1f} ms", f"{rate:.0f}", f"{SMOOTH} or more: {verdict(rate >= SMOOTH)}")


def measure_sizes(page, path, sizes):
    row = table("Page", "Size", "To write", "To open")
    for jobs in sizes:
        timeline = random_run(jobs, 20)
        began = time.perf_counter()
        path.write_text(replay_page(timeline), encoding="utf-8")
        written = time.perf_counter()
        opened(page, path)
        seconds = written - began, time.perf_counter() - written
        row(f"{jobs:,} x 20", f"{path.stat().st_size / 1e6:.2f} MB", *(f"{each:.2f} s" for each in seconds))


def main():
    quick = command_line(__doc__).parse_args().quick
    measure_seeks(500 if quick else 5000)
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page, path = browser.new_page(viewport={"width": 1440, "height": 1400}), Path(folder, "replay.html")
        measure_frames(page, path, 30 if quick else 180)
        measure_sizes(page, path, [500] if quick else [500, 5000, 16_666])


if __name__ == "__main__":
    main()
