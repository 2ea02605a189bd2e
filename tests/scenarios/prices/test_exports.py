"""Price files as the exchanges lay them out. At 100 kW, an hour at p per MWh costs p / 10."""

import csv
import io
import itertools
import logging
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import openpyxl
import pytest

from scenarios import Scenario, load, save
from tests.support import CASES
from twin import simulate

SAMPLES = {
    "entsoe-style.csv": {},
    "iso.csv": {},
    "nordpool-style.csv": {"column": "DK1"},
    "smard-style.csv": {"column": "Deutschland/Luxemburg"},
}
BERLIN = ZoneInfo("Europe/Berlin")


def sample_rows(name):
    text = (CASES / "prices" / name).read_text(encoding="utf-8-sig")
    return list(csv.reader(io.StringIO(text), delimiter=";" if "smard" in name else ","))


@pytest.mark.parametrize("start", ["2026-10-25 00:00", "2026-10-25 00:00 Europe/Berlin", "2026-10-24 22:00Z"])
@pytest.mark.parametrize("name", SAMPLES)
def test_five_hours_across_the_autumn_change(cost, name, start):
    assert cost((CASES / "prices" / name).read_bytes(), start, **SAMPLES[name]) == pytest.approx(29.025)


@pytest.mark.parametrize("name", SAMPLES)
def test_saving_a_file_in_another_way_changes_nothing(priced_line, name):
    original = priced_line((CASES / "prices" / name).read_bytes(), **SAMPLES[name])
    encodings = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252", "cp1250", "iso-8859-15"]
    for encoding, separator, end in itertools.product(encodings, ",;\t", ["\n", "\r\n", "\r"]):
        text = io.StringIO()
        csv.writer(text, delimiter=separator, lineterminator=end).writerows(sample_rows(name))
        assert priced_line(text.getvalue().encode(encoding), **SAMPLES[name]) == original, (encoding, separator, end)


@pytest.mark.parametrize("separator", ",;\t|")
@pytest.mark.parametrize("mark", ".,")
def test_three_decimals_are_not_thousands_with_any_separator(cost, separator, mark):
    text = io.StringIO()
    rows = [["time", "EUR/MWh"], ["2026-10-25 05:00", f"80{mark}125"], ["2026-10-25 06:00", f"19{mark}875"]]
    csv.writer(text, delimiter=separator).writerows(rows)
    assert cost(text.getvalue(), "2026-10-25 05:00", 2) == pytest.approx(10)


def test_a_workbook_with_real_dates(cost):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in [["From", "Price (EUR/MWh)"], *([datetime(2026, 6, 1, hour), 10.5 * hour] for hour in range(4))]:
        book.active.append(row)
    book.save(content)
    assert cost(content.getvalue(), "2026-06-01 00:00", 4) == pytest.approx(6.3)


SPRING = {
    "skipped hour kept empty": '"MTU (CET/CEST)","Day-ahead Price [EUR/MWh]"\n'
    '"29.03.2026 00:00 - 29.03.2026 01:00","10"\n"29.03.2026 01:00 - 29.03.2026 02:00","20"\n'
    '"29.03.2026 02:00 - 29.03.2026 03:00",""\n"29.03.2026 03:00 - 29.03.2026 04:00","40"\n',
    "skipped hour left out": "Datum von;Datum bis;Preis [€/MWh]\n29.03.2026 00:00;29.03.2026 01:00;10,00\n"
    "29.03.2026 01:00;29.03.2026 03:00;20,00\n29.03.2026 03:00;29.03.2026 04:00;40,00\n",
    "wrong end times": "Datum;Anfang;Ende;Preis [€/MWh]\n29.03.2026;00:00;01:00;10,00\n"
    "29.03.2026;01:00;02:00;20,00\n29.03.2026;03:00;03:00;40,00\n",
    "offsets": "time,EUR/MWh\n2026-03-29T00:00+01:00,10\n2026-03-29T01:00+01:00,20\n2026-03-29T03:00+02:00,40\n",
}


@pytest.mark.parametrize("text", SPRING.values(), ids=SPRING)
def test_three_hours_across_the_spring_change(cost, text):
    assert cost(text, "2026-03-29 00:00", 3) == pytest.approx(7)


@pytest.mark.parametrize(("day", "hours"), [("2026-03-29", 23), ("2026-06-01", 24), ("2026-10-25", 25)])
@pytest.mark.parametrize("form", ["{:%d.%m.%Y %H:%M}", "{:%Y-%m-%d %H:%M%z}", "{:%b %d %Y %I:%M %p}"])
@pytest.mark.parametrize("order", [list, reversed])
def test_a_day_of_quarter_hours(cost, day, hours, form, order):
    first = datetime.fromisoformat(day).replace(tzinfo=BERLIN).astimezone(UTC)
    rows = [
        f"{form.format((first + timedelta(minutes=15 * k)).astimezone(BERLIN))},{k - 20}\n" for k in range(4 * hours)
    ]
    text = "time,EUR/MWh\n" + "".join(order(rows))
    for quarters in (10, 14, 4 * hours):
        assert cost(text, day, quarters / 4) == pytest.approx(sum(k - 20 for k in range(quarters)) / 40)


FORMS = {
    "cents": "time,ct/kWh\n2026-06-13 00:00,1\n2026-06-13 01:00,2\n2026-06-13 02:00,4\n",
    "per kWh, no header": "2026-06-13 00:00,0.01\n2026-06-13 01:00,0.02\n2026-06-13 02:00,0.04\n",
    "month first": "time,$/MWh\n6/13/2026 12:00 AM,$10\n6/13/2026 1:00 AM,$20\n6/13/2026 2:00 AM,$40\n",
    "date only once": "Date,Hour,EUR/MWh\n2026-06-13,0,10\n,1,20\n,2,40\n",
    "ranges": "time,EUR/MWh\n2026-06-13 00:00-01:00,10\n2026-06-13 01:00-02:00,20\n2026-06-13 02:00-03:00,40\n",
    "a note below": "time,EUR/MWh\n2026-06-13 00:00,10\n2026-06-13 01:00,20\n2026-06-13 02:00,40\nMean,23.3\n",
    "pasted together": "time,EUR/MWh\n2026-06-13 00:00,10\n2026-06-13 01:00,20\n"
    "time,EUR/MWh\n2026-06-13 01:00,20\n2026-06-13 02:00,40\n",
    "beside volumes": "time,Volume (MWh),Price (EUR/MWh)\n"
    "2026-06-13 00:00,900,10\n2026-06-13 01:00,800,20\n2026-06-13 02:00,700,40\n",
    "hours, then quarters": "from,to,EUR/MWh\n2026-06-13 00:00,2026-06-13 01:00,10\n"
    "2026-06-13 01:00,2026-06-13 02:00,20\n2026-06-13 02:00,2026-06-13 02:15,70\n"
    "2026-06-13 02:15,2026-06-13 02:30,30\n2026-06-13 02:30,2026-06-13 02:45,30\n"
    "2026-06-13 02:45,2026-06-13 03:00,30\n",
}


@pytest.mark.parametrize("text", FORMS.values(), ids=FORMS)
def test_other_layouts(cost, text):
    assert cost(text, "2026-06-13 00:00", 3) == pytest.approx(7)


@pytest.mark.parametrize(
    "stamps",
    [
        ["1781308800", "1781312400", "1781316000"],
        ["2026-06-13T00:00:00Z", "2026-06-13T01:00:00Z", "2026-06-13T02:00:00Z"],
        ["2026-06-12 19:00-05:00", "2026-06-12 20:00-05:00", "2026-06-12 21:00-05:00"],
    ],
)
def test_a_file_in_another_zone_than_the_start(cost, stamps):
    text = "time,EUR/MWh\n{},10\n{},20\n{},40\n".format(*stamps)
    assert cost(text, "2026-06-13 02:00 Europe/Berlin", 3) == pytest.approx(7)


def test_timezone_names_the_clock_of_a_file(cost):
    text = FORMS["cents"]
    assert cost(text, "2026-06-13 01:00 Europe/Berlin", 3, timezone="Europe/London") == pytest.approx(7)


@pytest.mark.parametrize("day", ["2026-02-03", "2026-03-02"])
def test_the_start_settles_day_and_month_with_a_notice(cost, caplog, day):
    with caplog.at_level(logging.INFO, "flowtwin"):
        assert cost("time,EUR/MWh\n03/02/2026 00:00,10\n03/02/2026 01:00,20\n", day, 2) == pytest.approx(3)
    assert f"03/02/2026 is taken as {day}" in caplog.text


def test_a_saved_scenario_stands_without_its_price_file(priced_line, tmp_path):
    line = priced_line((CASES / "prices" / "entsoe-style.csv").read_bytes())
    save(Scenario(line), tmp_path / "saved.yaml")
    (tmp_path / "prices.csv").unlink()
    assert load(tmp_path / "saved.yaml").line == line
    assert simulate(load(tmp_path / "saved.yaml").line).cost == pytest.approx(29.025)
