"""Between test data and CMEP. This module needs `cmep` in the same package.

Test data is stamped by a local clock, at the start or the end of each interval. CMEP is stamped
in UTC, at the end.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, tzinfo

from ..cmep.codes import Commodity, Purpose, Units
from ..cmep.records import IntervalData, Reading
from ..cmep.times import reading_times
from ..runtime import DataError, Period, Problem, elapsed, shifted
from ._pacific import zone_named
from ._period import describe, ends_of, readings_of
from ._repeats import without_repeats
from .codes import UsageIntervalTimeIndicator
from .records import Account, Channel, Usage

__all__ = ["from_cmep", "to_cmep"]

_VALUES_A_RECORD = 48
_VERSION = "19970819"
_NO_USAGE = (Purpose.SUMMARY, Purpose.TEMPLATE, Purpose.REJECT)
_UNITS: dict[str | None, Units] = {unit.value: unit for unit in Units}


def to_cmep(
    account: Account,
    zone: tzinfo | str,
    *,
    sender_id: str | None = None,
    receiver_id: str | None = None,
    time_stamp: datetime | None = None,
    commodity: Commodity = Commodity.ELECTRICITY,
) -> list[IntervalData]:
    """The values of each channel in turn, 48 to a record. CMEP has no place for meter data.

    `zone` is that of the account's clock. The other arguments fill in what the test data lacks;
    `time_stamp` is by default the present. Raises DataError if the values do not fill the period.
    """
    time_stamp = time_stamp or datetime.now(UTC).replace(second=0, microsecond=0)
    records = []
    for index, channel in enumerate(account.channels):
        times = _end_times(account, _zone(zone), len(channel.usage), f"channels[{index}].usage")
        readings = [
            Reading(time=time, flag="N" if usage.value is None else None, value=usage.value)
            for time, usage in zip(times, channel.usage, strict=True)
        ]
        for start in range(0, len(readings), _VALUES_A_RECORD):
            part = tuple(readings[start : start + _VALUES_A_RECORD])
            record = IntervalData(
                version=_VERSION,
                sender_id=sender_id,
                receiver_id=receiver_id,
                receiver_customer_id=account.cust_acct,
                time_stamp=time_stamp,
                meter_id=account.recorder_meter_id,
                purpose=Purpose.OK,
                commodity=commodity,
                units=_UNITS.get(channel.meas_type_code, channel.meas_type_code),
                calculation_constant=channel.pulse_multiplier,
                interval=account.usage_interval,
                count=len(part),
                readings=part,
            )
            records.append(record)
    return records


def from_cmep(
    records: Iterable[IntervalData],
    zone: tzinfo | str,
    *,
    stamps: UsageIntervalTimeIndicator | str = UsageIntervalTimeIndicator.END,
) -> list[Account]:
    """An account for each customer and meter, with a channel for each unbroken run of readings.

    `zone` is that of the clock to stamp them by, at the "Start" or "End" of each interval. Test
    data has no flags and no gaps, so a missing or ill-timed reading raises DataError. Records that
    are no usage are left out, as is one that comes again, and a RESEND replaces what it repeats.
    """
    indicator = UsageIntervalTimeIndicator(stamps)
    groups: dict[tuple[str | None, str | None], list[IntervalData]] = {}
    for record in records:
        if record.readings and record.purpose not in _NO_USAGE:
            groups.setdefault((record.receiver_customer_id, record.meter_id), []).append(record)
    return [_account(without_repeats(group), _zone(zone), indicator) for group in groups.values()]


def _zone(zone: tzinfo | str) -> tzinfo:
    return zone_named(zone) if isinstance(zone, str) else zone


def _end_times(account: Account, zone: tzinfo, count: int, path: str) -> list[datetime]:
    ends, indicator = ends_of(account), account.usage_interval_time_indicator
    if ends is None or indicator not in list(UsageIntervalTimeIndicator):
        expected = "an account with its period, its interval, and Start or End"
        raise DataError(Problem("required", "", "one without", expected))
    ways = list(readings_of(account, zone))
    for first, length in ways:
        if length == count:
            lag = indicator == UsageIntervalTimeIndicator.START
            return [elapsed(shifted(first, ends[2], index + lag)) for index in range(count)]
    wanted = ways[0][1] if ways else "a whole number of"
    expected = f"{wanted} values, {describe(account)} in {zone}"
    raise DataError(Problem("count", path, str(count), expected))


@dataclass(slots=True)
class _Run:
    """A channel that has been filled from `start`, the end of its first interval."""

    channel: Channel
    start: datetime
    interval: Period

    @property
    def next_time(self) -> datetime:
        return elapsed(shifted(self.start, self.interval, len(self.channel.usage)))

    def extend(self, record: IntervalData) -> None:
        for index, time in enumerate(reading_times(record)):
            reading = record.readings[index]
            if time != self.next_time:
                expected = f"{self.next_time:%Y%m%d%H%M}, as test data has no gaps"
                raise _fault(
                    record, "gap", f"readings[{index}].time", f"{time:%Y%m%d%H%M}", expected
                )
            if reading.value is None or (reading.flag or "").startswith("N"):
                raise _fault(record, "gap", f"readings[{index}].value", "no value", "a value")
            self.channel.usage.append(Usage(value=reading.value))


def _account(
    records: Sequence[IntervalData], zone: tzinfo, stamps: UsageIntervalTimeIndicator
) -> Account:
    runs: list[_Run] = []
    in_order = sorted(records, key=lambda record: reading_times(record)[0])
    start, interval = reading_times(in_order[0])[0].astimezone(zone), in_order[0].interval
    for record in in_order:
        if interval is None or interval == Period() or record.interval != interval:
            raise _fault(record, "period", "interval", str(record.interval), "one interval for all")
        _run_for(record, runs, start, interval).extend(record)
    lengths = sorted({len(run.channel.usage) for run in runs})
    if len(lengths) > 1:
        found = " and ".join(map(str, lengths))
        raise _fault(records[0], "count", "readings", found, "as many in each channel")
    lag = stamps == UsageIntervalTimeIndicator.START
    first, last = (shifted(start, runs[0].interval, n - lag) for n in (0, lengths[0] - 1))
    return Account(
        cust_acct=records[0].receiver_customer_id,
        recorder_meter_id=records[0].meter_id,
        usage_start_date=first.date(),
        usage_start_time=first.time(),
        usage_end_date=last.date(),
        usage_end_time=last.time(),
        usage_interval=interval,
        usage_interval_time_indicator=stamps,
        channels=[run.channel for run in runs],
    )


def _run_for(record: IntervalData, runs: list[_Run], start: datetime, interval: Period) -> _Run:
    """Channels may have one unit and multiplier, as energy delivered and received do."""
    kind = record.calculation_constant, record.units and str(record.units)
    alike = [r for r in runs if (r.channel.pulse_multiplier, r.channel.meas_type_code) == kind]
    first = reading_times(record)[0]
    if alike and first != elapsed(start):
        return min(alike, key=lambda run: run.next_time)
    runs.append(_Run(Channel(pulse_multiplier=kind[0], meas_type_code=kind[1]), start, interval))
    return runs[-1]


def _fault(record: IntervalData, code: str, path: str, found: str, expected: str) -> DataError:
    position = f"customer {record.receiver_customer_id}, meter {record.meter_id}"
    return DataError(Problem(code, path, found, expected, position))
