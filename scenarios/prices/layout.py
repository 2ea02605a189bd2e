"""Where a price file keeps its times and its prices."""

import re
from dataclasses import dataclass
from typing import Self

from scenarios.files.grid import Grid
from scenarios.files.numbers import parse_number
from scenarios.prices.stamps import Stamp, stamp_in
from twin import InputError
from twin.model.errors import listing, suggestion

# The layout is judged from this many rows.
_SAMPLE = 200
_END = re.compile(r"(?<![a-z])(end|ending|ende|to|bis|until|till|fin|slut)(?![a-z])", re.IGNORECASE)
_HOUR = re.compile(r"(hours?|stunde|hora|ora|heure|uur|period)\b", re.IGNORECASE)
_PRICE = re.compile(r"pri[csxj]|preis|precio|prezzo|cena|(/|per.?)[km]wh", re.IGNORECASE)
_CURRENCY = re.compile(r"[€$£]|\b(EUR|USD|GBP|CHF|DKK|NOK|SEK|PLN)\b")


@dataclass(frozen=True)
class Layout:
    """`first` is the first row of prices; the rest are columns."""

    grid: Grid
    first: int
    date: int
    time: int | None
    end: int | None
    others: list[int]

    @classmethod
    def of(cls, grid: Grid) -> Self:
        stamps = [[stamp_in(cell) for cell in row] for row in grid.rows[:_SAMPLE]]
        first = _first_row(grid, stamps)
        own = {column: stamp for column, stamp in enumerate(stamps[first]) if stamp}
        titles = [" ".join(_above(grid, first, column)[:1]) for column in range(len(grid.rows[0]))]
        ends = [column for column in own if _END.search(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", titles[column]))]
        starts = [column for column, stamp in own.items() if stamp.date and column not in ends]
        if not starts:
            raise InputError(f"{grid.place(first)}: gives only the end of each period; add a column with its start")
        # Of a column in UTC and one in local time, the second is the clock that people write `start` in.
        date = min(starts, key=lambda column: "utc" in titles[column].lower())
        times = [column for column, stamp in own.items() if not stamp.date]
        hours = [column for column, title in enumerate(titles) if column not in own and _HOUR.match(title)]
        time = None if own[date].time else next((c for c in [*times, *hours] if c not in ends), None)
        if time is None and not own[date].time and set(times) & set(ends):
            raise InputError(f"{grid.place(first)}: gives only the end of each period; add a column with its start")
        end = next((column for column in ends if column > date), None)
        others = [column for column in range(len(titles)) if column not in own and column not in hours]
        return cls(grid, first, date, time, end, others)

    def titles(self, column: int) -> list[str]:
        """The cells above a column's values, the nearest first."""
        return _above(self.grid, self.first, column)

    def price_column(self, name: str | None) -> int:
        rows = self.grid.rows[self.first :]
        filled = [c for c in self.others if any(parse_number(bare(row[c])) is not None for row in rows)]
        if name is not None:
            return self._named(name, filled)
        likely = filled if len(filled) == 1 else [c for c in filled if _PRICE.search(" ".join(self.titles(c)))]
        if len(likely) == 1:
            return likely[0]
        place = self.grid.place(max(self.first - 1, 0))
        if not filled:
            raise InputError(f"{place}: has no column of prices beside its times")
        names = listing(self._names(filled), 24)
        raise InputError(f"{place}: has several columns of numbers; pick one with tariff.column: {names}")

    def _named(self, name: str, filled: list[int]) -> int:
        """By its whole title, else by a part of it, else by its number from 1."""
        word = re.escape(" ".join(name.split()))
        for pattern in (word, rf"{word} ?[\[(].*", rf"(.*[\W_])?{word}([\W_].*)?"):
            found = [c for c in self.others if any(re.fullmatch(pattern, t, re.IGNORECASE) for t in self.titles(c))]
            if len(found) == 1:
                return found[0]
            if found:
                fault = f"that fits several columns: {listing(self._names(found))}; give the whole title, or its number"
                break
        else:
            if name.isdecimal() and int(name) - 1 in self.others:
                return int(name) - 1
            fault = f"{self.grid.origin} has no such column; {suggestion(name, self._names(filled or self.others))}"
        raise InputError(f"tariff.column is {name!r}, but {fault}", ("tariff", "column"))

    def _names(self, columns: list[int]) -> list[str]:
        return [next(iter(self.titles(column)), str(column + 1)) for column in columns]


def bare(cell: str) -> str:
    """A price without its currency."""
    return _CURRENCY.sub("", cell).strip()


def _first_row(grid: Grid, stamps: list[list[Stamp | None]]) -> int:
    """A title can hold a date too, but it has no price, and is not followed by a row like itself."""
    shapes = [[column for column, stamp in enumerate(row) if stamp] for row in stamps]
    dated = [at for at, row in enumerate(stamps) if any(stamp and stamp.date for stamp in row)]
    for at in dated:
        priced = shapes[at] == shapes[dated[-1]] and _numbers_in(grid.rows[at]) & _numbers_in(grid.rows[dated[-1]])
        if priced or at + 1 == len(shapes) or (shapes[at + 1] and set(shapes[at + 1]) <= set(shapes[at])):
            return at
    if dated:
        return dated[0]
    raise InputError(
        f"{grid.place(0)}: has no column of dates and times like 2026-03-02 06:00; prices that repeat daily "
        'go in the scenario, as `prices: {"00:00": 0.12, "07:00": 0.31}`'
    )


def _numbers_in(row: list[str]) -> set[int]:
    return {column for column, cell in enumerate(row) if parse_number(bare(cell)) is not None and not stamp_in(cell)}


def _above(grid: Grid, first: int, column: int) -> list[str]:
    return [row[column] for row in reversed(grid.rows[max(first - 3, 0) : first]) if row[column]]
