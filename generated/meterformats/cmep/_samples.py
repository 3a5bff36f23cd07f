"""A day of hourly electricity use for each of some invented meters."""

from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from random import Random

from ..runtime import Period
from .codes import Commodity, Purpose, Units
from .records import IntervalData, Reading

_HOURS = 24


def invent(count: int, random: Random) -> Iterator[IntervalData]:
    midnight = datetime(2024, 1, 1, tzinfo=UTC) + timedelta(random.randrange(365))
    for _ in range(count):
        level = random.randint(200, 2000)
        readings = tuple(
            Reading(
                time=midnight + timedelta(hours=hour + 1),
                flag="E" if random.random() < 0.03 else None,
                value=Decimal(random.randint(level // 2, level)).scaleb(-3),
            )
            for hour in range(_HOURS)
        )
        yield IntervalData(
            version="19970819",
            sender_id="METERCO",
            sender_customer_id=f"{random.randrange(10**8):08}",
            receiver_id="POWERCO",
            receiver_customer_id=f"{random.randrange(10**10):010}",
            time_stamp=midnight + timedelta(hours=_HOURS + 6),
            meter_id=f"M{random.randrange(10**7):07}",
            purpose=Purpose.OK,
            commodity=Commodity.ELECTRICITY,
            units=Units.KWH,
            calculation_constant=Decimal("1.0"),
            interval=Period(hours=1),
            count=_HOURS,
            readings=readings,
        )
