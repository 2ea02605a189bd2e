"""What energy costs."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import datetime, time
from itertools import pairwise
from typing import Any

from twin.model.conditions.moments import moment, moment_text, time_of_day, time_text, with_fixed_offset
from twin.model.errors import InputError, Key
from twin.model.values import LARGEST, label, number, settle

# Ten years of quarter hours.
MOST_PRICES = 360_000

Prices = tuple[tuple[Any, float | None], ...]

_PRICES = ("tariff", "prices")


@dataclass(frozen=True, init=False)
class Tariff:
    """`prices` are per kWh, `peak_charge` per kW of the highest quarter-hour mean, and `co2` in kg per kWh.

    `prices` is one number, or maps each time to the price that holds from then on. Times of day ("07:00")
    repeat daily. Dates with times make a series, in which None marks a gap or the end; without that mark, the
    last price holds as long as the one before it. They are kept as pairs, in order of time.
    """

    prices: Prices = field(repr=False)
    peak_charge: float
    co2: float | None
    currency: str | None

    def __init__(
        self,
        prices: float | Mapping[Any, float | None] | Iterable[tuple[Any, float | None]] = 0.0,
        peak_charge: float = 0.0,
        co2: float | None = None,
        currency: str | None = None,
    ) -> None:
        settle(
            self,
            prices=_checked_prices(prices),
            peak_charge=number(peak_charge, "tariff.peak_charge", ("tariff", "peak_charge")),
            co2=None if co2 is None else number(co2, "tariff.co2", ("tariff", "co2")),
            currency=None if currency is None else label(currency, "currency", ("tariff", "currency")),
        )

    @property
    def daily(self) -> bool:
        """Whether the prices repeat every day, rather than being a series."""
        return isinstance(self.prices[0][0], time)


def _checked_prices(given: Any) -> Prices:
    if isinstance(given, str) or not isinstance(given, Iterable):
        return ((time(), _price(given, "tariff.prices", _PRICES)),)
    pairs = list(given.items() if hasattr(given, "items") else given)
    if not pairs or not all(isinstance(pair, tuple | list) and len(pair) == 2 for pair in pairs):
        raise InputError('tariff.prices must give a price for each time, like {"00:00": 0.12, "07:00": 0.31}', _PRICES)
    if len(pairs) > MOST_PRICES:
        raise InputError(f"tariff.prices has {len(pairs):,} prices, but the limit is {MOST_PRICES:,}", _PRICES)
    dated = sum(map(str(pairs[0][0]).count, "-./")) > 1
    return _series(pairs) if dated else _daily(pairs)


def _daily(pairs: list[Any]) -> Prices:
    prices: dict[time, float] = {}
    for when, price in pairs:
        key = (*_PRICES, str(when))
        if (since := time_of_day(when)) is None:
            raise InputError(f"tariff.prices has {when!r}, but needs the time of day when a price begins: 07:00", key)
        if since in prices:
            raise InputError(f"tariff.prices has two prices from {time_text(since)}; keep one", key)
        prices[since] = _price(price, f"tariff.prices from {when}", key)
    return tuple(sorted(prices.items()))


def _series(pairs: list[Any]) -> Prices:
    series = [_dated(when, price) for when, price in pairs]
    if len({since.tzinfo is None for since, _ in series}) > 1:
        raise InputError("tariff.prices has times with and without an offset; give one for all, or for none", _PRICES)
    series.sort(key=lambda pair: pair[0])
    for (before, _), (since, _) in pairwise(series):
        if since == before:
            raise InputError(f"tariff.prices has two prices from {moment_text(since)}; keep one", _PRICES)
    if sum(price is not None for _, price in series) == 0 or len(series) == 1:
        raise InputError(
            "tariff.prices needs a price and a later time; for one price throughout, give a number", _PRICES
        )
    if series[-1][1] is not None:
        series.append((series[-1][0] + (series[-1][0] - series[-2][0]), None))
    return tuple(series)


def _dated(when: object, price: object) -> tuple[datetime, float | None]:
    key = (*_PRICES, when) if isinstance(when, str) else _PRICES
    since = with_fixed_offset(moment(when, "a time in tariff.prices", key))
    return since, None if price is None else _price(price, "a price in tariff.prices", key)


def _price(value: object, what: str, key: Key) -> float:
    return number(value, what, key, low=-LARGEST)
