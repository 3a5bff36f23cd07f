"""An invented account with one channel, whose pulses add up to its meter's advance."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from decimal import Decimal
from random import Random

from ..runtime import Period
from .codes import UsageIntervalTimeIndicator
from .records import Account, Channel, Meter, Usage

_MINUTES = 15
_DIALS = 5
_KWH_A_PULSE = Decimal("0.05")


def invent(count: int, random: Random) -> Iterator[Account | Channel | Meter | Usage]:
    start = datetime(2024, 5, 1) + timedelta(random.randrange(90))
    first, last = (start + timedelta(minutes=_MINUTES * n) for n in (1, count))
    start_read, seed = random.randrange(10**_DIALS), random.random()
    advance = int(sum(_pulses(count, seed)) * _KWH_A_PULSE)
    yield Account(
        cust_acct=f"{random.randrange(10**9):010}",
        recorder_meter_id=f"R{random.randrange(10**6):06}",
        usage_start_date=first.date(),
        usage_start_time=first.time(),
        usage_end_date=last.date(),
        usage_end_time=last.time(),
        usage_interval=Period(minutes=_MINUTES),
        usage_interval_time_indicator=UsageIntervalTimeIndicator.END,
    )
    yield Channel(pulse_multiplier=_KWH_A_PULSE, meas_type_code="KWH")
    yield Meter(
        meter_id=f"M{random.randrange(10**7):07}",
        start_read=Decimal(start_read),
        start_read_date=start.date(),
        start_read_time=start.time(),
        end_read=Decimal((start_read + advance) % 10**_DIALS),
        end_read_date=last.date(),
        end_read_time=last.time(),
        meter_multiplier=Decimal(1),
        num_dials=_DIALS,
    )
    yield from (Usage(value=Decimal(pulses)) for pulses in _pulses(count, seed))


def _pulses(count: int, seed: float) -> Iterator[int]:
    random = Random(seed)
    return (random.randint(40, 160) for _ in range(count))
