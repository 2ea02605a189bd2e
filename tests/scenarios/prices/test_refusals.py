import contextlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support import CASES
from twin import InputError

HEAD = "time,EUR/MWh\n"
ROWS = "2026-06-13 00:00,10\n2026-06-13 01:00,20\n2026-06-13 02:00,40\n"
NORDPOOL = (CASES / "prices" / "nordpool-style.csv").read_text()


@pytest.mark.parametrize(
    ("text", "keys", "message"),
    [
        (HEAD + ROWS, {"hours": 3.5}, "end at 2026-06-13 03:00, but the run goes from .* to 2026-06-13 03:30"),
        (HEAD + ROWS, {"start": "2026-06-12 23:00"}, "begin at 2026-06-13 00:00"),
        (HEAD + ROWS + "2026-06-13 05:00,1\n", {"hours": 6}, "gap from 2026-06-13 03:00 to 2026-06-13 05:00"),
        (HEAD + ROWS.replace(",20", ","), {}, "gap from 2026-06-13 01:00 to 2026-06-13 02:00"),
        (HEAD + ROWS.replace(",20", ",n/e"), {}, "gap from 2026-06-13 01:00 to 2026-06-13 02:00"),
        (HEAD + ROWS.replace(",20", ",dear"), {}, "prices.csv:3: the price is 'dear'"),
        (HEAD + ROWS.replace("13 02:00", "13 25:00"), {}, "prices.csv:4: the time is '2026-06-13 25:00'"),
        (HEAD + ROWS.replace("06-13 01", "06-31 01"), {}, "prices.csv:3: the time is '2026-06-31 01:00'"),
        (HEAD + ROWS.replace("13 01:00", "13 o1:00"), {}, "prices.csv:3: the time is '2026-06-13 o1:00'"),
        (HEAD + ROWS.replace("13 00:00", "13 25:00"), {}, "begin at 2026-06-13 01:00"),
        (HEAD + ROWS + "2026-06-13 01:00,21\n", {}, "prices.csv:5: has a second price for 2026-06-13 01:00"),
        (HEAD + ROWS.replace(",20", ",1.250"), {}, "1.250 can be read in two ways; set tariff.decimal"),
        (HEAD + ROWS, {"per": "kWh"}, "tariff.per is kWh, but .* has prices per MWh"),
        (HEAD + ROWS, {"per": "MW"}, "tariff.per is 'MW'; did you mean 'MWh'"),
        (HEAD + ROWS, {"timezone": "Europe/Berln"}, "tariff.timezone: .* did you mean 'Europe/Berlin'"),
        ("time,price\n" + ROWS, {}, "tariff.per is missing"),
        (NORDPOOL, {}, "pick one with tariff.column: SYS, DK1"),
        (NORDPOOL, {"column": "DK2"}, "tariff.column is 'DK2'.* did you mean 'DK1'"),
        ("Date,Hour,EUR/MWh\n2026-06-13,1,10\n2026-06-13,2,20\n", {}, "could be the start or the end"),
        ("hour,price\n00:00,0.1\n01:00,0.2\n", {}, "has no column of dates"),
        (HEAD + "2026-06-13 00:00,10\n", {}, "has one price and no end"),
        ("", {}, "prices.csv:1: is empty"),
        ("", {"prices": "elsewhere.csv"}, "there is no file .*elsewhere.csv"),
    ],
)
def test_a_fault_is_named(cost, text, keys, message):
    with pytest.raises(InputError, match=message):
        cost(text, **{"start": "2026-06-13 00:00", "hours": 3} | keys)


def test_a_gap_outside_the_run_does_no_harm(cost):
    assert cost(HEAD + ROWS + "2026-06-13 05:00,1\n", "2026-06-13 00:00", 3) == pytest.approx(7)


@settings(max_examples=200)
@given(name=st.sampled_from(sorted(path.name for path in (CASES / "prices").iterdir())), data=st.data())
def test_a_mangled_file_raises_only_our_own_error(cost, name, data):
    text = (CASES / "prices" / name).read_text(encoding="utf-8")
    for _ in range(data.draw(st.integers(1, 3))):
        at, cut = data.draw(st.integers(0, len(text))), data.draw(st.sampled_from([0, 1, 1, 2, 9, 60]))
        text = text[:at] + data.draw(st.text('0129.,;:-+/ \n"eZ', max_size=3)) + text[at + cut :]
    with contextlib.suppress(InputError):
        assert abs(cost(text, **({"column": "DK1"} if "nordpool" in name else {}))) < float("inf")
