"""Putting a price file's times on one line, across the clock changes."""

import logging
import re
from collections import Counter
from collections.abc import Iterator
from datetime import UTC, date, datetime, timedelta, tzinfo
from itertools import pairwise, product
from zoneinfo import ZoneInfo

from scenarios.prices.layout import Layout
from scenarios.prices.periods import Period
from twin import InputError
from twin.model.conditions.moments import exists, moment_text, wall, with_fixed_offset, zone_named

logger = logging.getLogger("flowtwin")

_NAMED = re.compile(
    r"(?<![A-Z])(CES?T|EES?T|WES?T|MES?Z|BST|(?:UTC|GMT)(?: ?[+-](?:1[0-4]|0?\d)(?::[03]0)?)?)(?![A-Z])"
)
# Where a file names no zone, one of these may explain its repeated or missing hour.
_USUAL = ["Europe/Berlin", "Europe/London", "Europe/Helsinki", "Australia/Sydney", "Pacific/Auckland"]
_USUAL += ["America/New_York", "America/Chicago", "America/Denver", "America/Los_Angeles"]


def placed(periods: list[Period], layout: Layout, given: tzinfo | None, start: datetime | None) -> list[Period]:
    """Each period with its offset from UTC; or all without, if nothing tells it. `given` is the user's zone."""
    if periods[0].start.tzinfo is None:
        stated = _stated(periods, layout)
        of_start = start.tzinfo if start and isinstance(start.tzinfo, ZoneInfo) else None
        zone = (stated if stated is UTC else given or stated) or of_start or _guessed(periods, layout, start)
        periods = list(_in_zone(periods, zone, layout)) if zone else periods
    if given:
        return [period._replace(start=with_fixed_offset(period.start.astimezone(given))) for period in periods]
    _warn_of_utc(periods[0].start, periods[-1].start, start, layout.grid.origin)
    return periods


def _stated(periods: list[Period], layout: Layout) -> tzinfo | None:
    columns = [layout.date] + ([] if layout.time is None else [layout.time])
    titles = (title for column in columns for title in layout.titles(column))
    words = " ".join([*titles, *sorted({period.label or "" for period in periods})]).upper()
    if not (names := _NAMED.findall(words)):
        return None
    # GMT/BST and CET (UTC+1) are local clocks.
    return zone_named(min(names, key=lambda name: name.startswith(("UTC", "GMT"))))


def _guessed(periods: list[Period], layout: Layout, start: datetime | None) -> tzinfo | None:
    """The zone whose clock changes explain the most of the file's odd steps; of equals, one that `start` fits."""
    pairs = list(pairwise(period.start for period in periods if period.price is not None))
    steps = Counter(later - earlier for earlier, later in pairs if later > earlier)
    step = min(steps.most_common(1)[0][0], timedelta(hours=1)) if steps else timedelta(hours=1)
    odd = [(earlier, later) for earlier, later in pairs if abs(later - earlier - step) == timedelta(hours=1)]

    def merit(zone: ZoneInfo) -> tuple[int, bool]:
        fits = bool(start and start.tzinfo and start.astimezone(zone).utcoffset() == start.utcoffset())
        return sum(step in _spans(*pair, zone) for pair in odd), fits

    zone = max(map(ZoneInfo, _USUAL), key=merit)
    if not merit(zone)[0]:
        return None
    logger.info("%s: its clock changes like that of %s, so it is read in that zone.", layout.grid.origin, zone.key)
    return zone


def _spans(earlier: datetime, later: datetime, zone: tzinfo) -> list[timedelta]:
    readings = ([when.replace(tzinfo=zone, fold=fold) for fold in (0, 1)] for when in (earlier, later))
    return [b.astimezone(UTC) - a.astimezone(UTC) for a, b in product(*readings) if exists(a) and exists(b)]


def _in_zone(periods: list[Period], zone: tzinfo, layout: Layout) -> Iterator[Period]:
    """In the hour that comes twice, a time that was seen before, or that steps back, is in the second pass."""
    counts = Counter(period.start for period in periods)
    seen: set[datetime] = set()
    stepped_back: set[date] = set()
    for before, period in pairwise([periods[0], *periods]):
        when = period.start
        if when < before.start:
            stepped_back.add(when.date())
        second = when in seen or (counts[when] == 1 and when.date() in stepped_back)
        seen.add(when)
        if exists(zoned := when.replace(tzinfo=zone, fold=int(second))):
            yield period._replace(start=with_fixed_offset(zoned))
        elif period.price:
            raise InputError(
                f"{layout.grid.place(period.row, layout.date)}: has a price for {moment_text(wall(when))}, which the "
                f"clocks of {zone} skip; give the file's time zone as tariff.timezone"
            )


def _warn_of_utc(first: datetime, last: datetime, start: datetime | None, origin: str) -> None:
    if start and start.tzinfo is None and first.utcoffset() == last.utcoffset() == timedelta():
        logger.warning(
            "%s is in UTC, so `start` is read as UTC. For local time, add a zone like Europe/Berlin.", origin
        )
    if start and start.tzinfo is UTC and first.tzinfo is None:
        logger.warning(
            "%s names no time zone, so it is read in UTC, like `start`. If not, set tariff.timezone.", origin
        )
