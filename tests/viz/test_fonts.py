import warnings

import pytest

from twin import Line, Schedule, simulate
from viz import fonts
from viz.figures import gantt_figure, power_figure, save_figure

LINE = Line([[4, 3], [2, 5]], jobs=["齿轮", "轴"], machines=["车床", "清洗"], name="一号线")


@pytest.fixture(autouse=True)
def _first_use():
    yield
    fonts._fallbacks.cache_clear()
    fonts._say_font_is_missing.cache_clear()


def test_chinese_names_have_their_glyphs(missing, tmp_path):
    if len(fonts.font_families(["车"])) == 1:
        missing("needs a font for Chinese, such as fonts-noto-cjk")
    timeline = simulate(LINE, Schedule.listed(LINE))
    with warnings.catch_warnings():
        warnings.filterwarnings("error", "Glyph")
        for figure in (gantt_figure(timeline), power_figure(timeline)):
            figure.savefig(tmp_path / "figure.png", dpi=30)


@pytest.mark.filterwarnings("error:Glyph")
def test_without_a_font_there_is_one_notice(monkeypatch, caplog, tmp_path):
    fonts._fallbacks.cache_clear()
    fonts._say_font_is_missing.cache_clear()
    monkeypatch.setattr(fonts.font_manager, "findSystemFonts", list)
    timeline = simulate(LINE, Schedule.listed(LINE))
    for figure in (gantt_figure(timeline), power_figure(timeline)):
        save_figure(figure, tmp_path / "figure.png")
    assert ["Noto Sans CJK" in message for message in caplog.messages] == [True]
