"""Generated blocks and records, as their users see them."""

import array
import copy
import dataclasses
import inspect
import pickle
import struct
from datetime import datetime
from functools import partial

import cloudpickle
import pytest
from meterformats import ACCELERATED, nexus

NESTED = bytes.fromhex(
    "00014000 FFFEC000 00000000  0033 0001 AAAA  0001 0002 BBBB  0002 0009 CCCC"
    "0005 DDDD FFFF  01 EE FFFE 02 EE 0003  000A 0000"
)


def payload(cls, **values):
    """Zeros, but for the fields given in hex."""
    data = bytearray(cls.SIZE)
    for name, text in values.items():
        offset, held = cls.get_layout().find(name).offset, bytes.fromhex(text)
        data[offset : offset + len(held)] = held
    return bytes(data)


def test_nesting(meter):
    block = meter.Nested.decode(NESTED)
    assert block == meter.Nested(
        phases=(1.25, -1.25, 0.0),
        limits=(meter.Limit(5.1, meter.Mode.AUTO), meter.Limit(0.1, 2), meter.Limit(0.2, 9)),
        uneven=(5, -1),
        pairs=(meter.Pair(1, -2), meter.Pair(2, 3)),
        peak=meter.Peak(1.0, meter.Mode.OFF),
    )
    assert block.limits[1].mode is meter.Mode.FAST
    assert [str(problem) for problem in block.validate()] == [
        "limits[2].mode (register 214): expected a Mode code (0, 1, 2), found 9"
    ]


def test_constants(meter):
    cls = meter.Solar
    assert (cls.TABLE, cls.ADDRESS, cls.REGISTER, cls.WORDS, cls.SIZE) == ("input", 300, 301, 6, 12)


@pytest.mark.parametrize("kind", [bytearray, memoryview, lambda data: array.array("B", data)])
def test_any_buffer_will_do(meter, kind):
    for _ in range(2):
        assert meter.Nested.decode(kind(NESTED)).encode() == NESTED


def test_a_buffer_may_be_used_again(meter):
    buffer = bytearray(NESTED)
    block = meter.Nested.decode(buffer)
    buffer[:] = bytes(len(buffer))
    assert block.encode() == NESTED


WORDS = array.array("H", NESTED)


@pytest.mark.parametrize("wrong", [48, "x" * 48, [0] * 48, None, WORDS, memoryview(WORDS)])
def test_other_payloads_are_a_type_error(meter, wrong):
    meter.Nested.decode(NESTED)
    with pytest.raises(TypeError, match="expected bytes"):
        meter.Nested.decode(wrong)


def test_the_values_of_registers(meter):
    values = [NESTED[at] * 256 + NESTED[at + 1] for at in range(0, len(NESTED), 2)]
    block = meter.Nested.from_registers(array.array("H", values))
    assert (block, block.to_registers()) == (meter.Nested.decode(NESTED), values)
    bits = [True] * 3 + [False] * 6 + [True]
    for padding in (0, 6):
        relays = meter.Relays.from_registers(bits + [False] * padding)
        assert (relays.encode(), relays.to_registers()) == (b"\x07\x02", bits)


@pytest.mark.parametrize(
    ("name", "values", "message"),
    [
        ("Tariff1", [1, 2, 3], "expected 4 values, found 3"),
        ("Tariff1", [1, -2, 3, 4], "expected a whole number from 0 to 65535, found -2"),
        ("Tariff1", [1, 2, 3, 0.5], "expected a whole number from 0 to 65535, found 0.5"),
        ("Relays", [2] * 10, "expected 0 or 1, found 2"),
    ],
)
def test_values_that_no_register_holds(package, meter, name, values, message):
    with pytest.raises(package.DecodeError, match=message):
        getattr(meter, name).from_registers(values)


def test_a_subclass_gets_a_fast_path_of_its_own(meter):
    meter.Nested.decode(NESTED)
    plain = type("Plain", (meter.Nested,), {"__slots__": ()})

    class Counting(meter.Nested):
        calls = 0

        @classmethod
        def decode(cls, payload, **options):
            cls.calls += 1
            return super().decode(payload, **options)

    assert [type(cls.decode(NESTED)) for cls in (plain, Counting) * 2] == [plain, Counting] * 2
    assert plain.decode.__func__ is not meter.Nested.decode.__func__
    assert Counting.calls == 2


@pytest.mark.parametrize(
    "clone",
    [
        lambda x: x,
        copy.copy,
        copy.deepcopy,
        dataclasses.replace,
        lambda x: pickle.loads(pickle.dumps(x)),
    ],
)
def test_reserved_bytes_survive_a_change(meter, clone):
    block = clone(meter.Nested.decode(NESTED))
    block.limits[0].value = 5.2
    assert block.encode() == NESTED.replace(b"\x00\x33", b"\x00\x34")


def test_the_remembered_bytes_are_not_a_field(meter):
    block = meter.Nested.decode(NESTED)
    values = {field.name: getattr(block, field.name) for field in dataclasses.fields(block)}
    assert list(values) == ["phases", "limits", "uneven", "pairs", "peak"]
    fresh = meter.Nested(**values)
    assert (fresh, repr(fresh)) == (block, repr(block))
    assert fresh.encode() == bytes(0 if b in b"\xaa\xbb\xcc\xdd\xee" else b for b in NESTED)


def test_bits_and_bytes_that_decoding_ignores_survive(meter):
    data = payload(meter.Others, status="5FF5", name="4100424242424242", enabled="0100")
    block = meter.Others.decode(data)
    assert block.status == meter.Status(False, meter.Mode.AUTO, -0.5, 100, frozenset({1, 3}))
    block.status.alarm = True
    assert block.encode() == data.replace(b"\x5f\xf5", b"\xdf\xf5")


def test_a_bit_field_with_a_sentinel(meter):
    block = meter.Others.decode(payload(meter.Others, spare="FFFFFFFF"))
    assert block.spare is None
    block.spare = meter.Spare(True, meter.Mode.FAST, 0.5)
    assert block.encode()[-4:].hex() == "a1000000"


def test_flags_that_share_bytes_with_a_time(meter):
    data = bytes.fromhex("14040619 09 93 30 D6 EEEE 0007")
    event = meter.Event.decode(data)
    assert event == meter.Event(datetime(2004, 6, 25, 9, 19, 48, 860000), frozenset({2}), 7)
    event.time, event.test_mode = event.time.replace(minute=1), frozenset({1})
    assert event.encode() == bytes.fromhex("14040619 09 41 30 D6 EEEE 0007")


def test_errors_name_the_field_and_its_place(package, meter):
    with pytest.raises(package.DecodeError) as caught:
        meter.Numbers.decode(payload(meter.Numbers, power_factor="0FA0"))
    assert str(caught.value) == (
        "power_factor (register 42): "
        "expected a raw value in 0-999, 1000-1999, 2000-2999, 3000-3999, found 4000"
    )
    with pytest.raises(package.DecodeError, match=r"^time \(bytes 1-8\): expected a date"):
        meter.Event.decode(b"\xff" * 12)
    with pytest.raises(package.DecodeError, match=r"Solar .*expected 12 bytes, found 13 bytes"):
        meter.Solar.decode(bytes(13))


def test_lenient_decoding_keeps_the_rest_and_the_bad_bytes(meter):
    data = payload(meter.Numbers, tenths="0033", bcd="FF", power_factor="FFFF")
    block, problems = meter.Numbers.decode_lenient(data)
    assert (block.tenths, block.bcd, block.power_factor) == (5.1, None, None)
    assert [problem.field for problem in problems] == ["bcd", "power_factor"]
    assert block.validate() == problems
    assert block.encode() == data


def test_validate_lists_every_problem_and_encode_stops_at_a_misfit(package, meter):
    block = meter.Numbers.decode(payload(meter.Numbers, tenths="0001", low="05"))
    assert block.validate() == []
    block.tenths, block.high = 100.1, 1
    assert block.encode()[8:12].hex() == "03e90105"
    block.volts = 40000
    found = [(problem.field, problem.code) for problem in block.validate()]
    assert found == [("volts", "out-of-range"), ("tenths", "range"), ("low", "one-of")]
    with pytest.raises(package.EncodeError, match=r"volts \(registers 1-2\): .* found 40000"):
        block.encode()


def test_a_variant_is_remembered(meter):
    data = payload(meter.Numbers, rms="00100000")
    assert meter.Numbers.decode(data).rms == meter.Numbers.decode(data, variant="new").rms == 16
    block = meter.Numbers.decode(data, variant="old")
    assert block.rms == 4
    block.rms = 2
    assert block.encode()[4:8].hex() == "00040000"
    assert block.encode(variant="new")[4:8].hex() == "00004000"
    for codec, size in ((meter.Numbers, len(data)), (meter.T5, 4)):
        with pytest.raises(ValueError, match="no variant 'older'; choose from 'new', 'old'"):
            codec.decode(bytes(size), variant="older")


def test_each_value_uses_the_scale_read_with_it(package, meter):
    def decode(factor):
        return meter.Solar.decode(bytes.fromhex(f"0033 {factor} 0001 FFFF 40000000"))

    assert decode("FFFF") == meter.Solar(5.1, -1, (0.1, -0.1), 0.2)
    assert decode("0002") == meter.Solar(5100.0, 2, (100.0, -100.0), 200.0)
    assert decode("8000") == meter.Solar(None, None, (None, None), None)
    block = decode("FFFF")
    block.factor = -2
    assert block.encode() == bytes.fromhex("01FE FFFE 000A FFF6 41A00000")
    with pytest.raises(package.DecodeError, match="expected a scale factor"):
        decode("7FFF")


def test_coils_are_packed_bits(package, meter):
    block = meter.Relays.decode(b"\x07\x02")
    assert block == meter.Relays(True, (True, *[False] * 6, True))
    block.main = False
    assert block.encode() == b"\x06\x02"
    with pytest.raises(package.DecodeError, match="expected 2 bytes, found 20 bytes"):
        meter.Relays.decode(bytes(20))


def test_secrets_stay_out_of_repr_and_messages(package, meter):
    block = meter.Others.decode(payload(meter.Others, password=b"tiger".hex(), pin="10E1"))
    assert (block.password, block.pin, type(block.password)) == ("tiger", 4321, package.Secret)
    assert "tiger" not in repr(block)
    assert "4321" not in repr(block)
    block.password, block.pin = "tiger lily", 432100
    assert [problem.value for problem in block.validate()] == ["********"] * 2
    with pytest.raises(package.EncodeError) as caught:
        block.encode()
    assert caught.value.__context__ is None
    with pytest.raises(package.DecodeError, match=r"found \*+$"):
        meter.Others.decode(payload(meter.Others, password="74FF"))


def test_a_family_shares_one_class(meter):
    data = bytes.fromhex("00000009 0033 0001")
    for cls in (meter.Tariff1, meter.Tariff2) * 2:
        block = cls.decode(data)
        assert (type(block), block.peak) == (cls, meter.Peak(5.1, 1))
        assert isinstance(block, meter.Tariff)
        assert not hasattr(block, "__dict__")
    assert (meter.Tariff1.REGISTER, meter.Tariff2.REGISTER) == (401, 405)


def test_a_subclass_decodes_to_itself(meter):
    meter.Nested.decode(NESTED)

    class Mine(meter.Nested):
        @classmethod
        def decode(cls, payload, *, variant=None):
            block = super().decode(payload, variant=variant)
            block.note = "mine"
            return block

    for _ in range(2):
        block = Mine.decode(NESTED)
        assert (type(block), block.note, block.encode()) == (Mine, "mine", NESTED)


def test_decode_is_the_fast_one_before_its_first_call(meter):
    fresh = type("Fresh", (meter.Nested,), {"__slots__": ()})
    decode = fresh.decode
    assert type(decode(NESTED)) is fresh
    assert decode.__func__ is fresh.decode.__func__
    assert decode.__doc__ == "Raises DecodeError, which names the field and its place."


def test_decode_keeps_its_signature_once_it_is_fast(meter):
    meter.Nested.decode(NESTED)
    assert list(inspect.signature(meter.Nested.decode).parameters) == ["payload", "variant"]
    assert meter.Nested.decode(payload=NESTED, variant=None).uneven == (5, -1)


ROUTES = {
    "taken early": lambda cls: next(map(cls.decode, [NESTED])),
    "keywords": lambda cls: cls.decode(payload=NESTED, variant=None),
    "another variant": lambda cls: partial(cls.decode, variant="old")(NESTED),
    "lenient": lambda cls: cls.decode_lenient(NESTED, variant="old")[0],
    "instance": lambda cls: cls.__new__(cls).decode(NESTED),
    "registers": lambda cls: cls.from_registers(struct.unpack(f">{cls.WORDS}H", NESTED)),
}


@pytest.mark.skipif(not ACCELERATED, reason="the C path is off")
@pytest.mark.parametrize("route", ROUTES)
def test_no_route_to_decode_takes_the_general_steps(meter, monkeypatch, route):
    fresh = type("Fresh", (meter.Nested,), {"__slots__": ()})
    engine = type(fresh.get_layout().engine())
    monkeypatch.delattr(engine, "decode")
    monkeypatch.delattr(engine, "decode_lenient")
    block = ROUTES[route](fresh)
    assert (type(block), block.uneven, block.encode()) == (fresh, (5, -1), NESTED)


@pytest.mark.parametrize("name", ["decode", "decode_lenient"])
def test_a_fast_method_looks_like_the_one_that_it_stands_in_for(meter, name):
    base = next(cls for cls in meter.Nested.__mro__ if cls.__name__ == "Record")
    fast, plain = getattr(meter.Nested, name), getattr(base, name)
    assert (fast.__name__, fast.__doc__) == (name, plain.__doc__)
    assert inspect.signature(fast) == inspect.signature(plain)
    with pytest.raises(ValueError, match="'newest'"):
        fast(NESTED, variant="newest")
    for wrong in ({"lenient": True}, {"payload": NESTED}):
        with pytest.raises(TypeError, match=next(iter(wrong))):
            fast(NESTED, **wrong)
    with pytest.raises(TypeError, match="positional"):
        fast(NESTED, None)


@pytest.mark.parametrize("dumps", [pickle.dumps, cloudpickle.dumps])
def test_decode_can_be_sent_to_another_process(dumps):
    assert pickle.loads(dumps(nexus.OneSecond.decode)) == nexus.OneSecond.decode


def test_a_subclass_may_decode_in_its_own_way(meter):
    class Marked(meter.Nested):
        @classmethod
        def decode_lenient(cls, payload, *, variant=None):
            return super().decode_lenient(payload, variant=variant)[0], ["mine"]

    class Below(Marked):
        pass

    assert meter.Nested.decode_lenient(NESTED)[1] == []
    block, problems = Below.decode_lenient(NESTED)
    assert (type(block), problems) == (Below, ["mine"])


def test_old_names_still_work(meter):
    block = meter.Figures.decode(payload(meter.Numbers, tenths="0033"))
    with pytest.deprecated_call(match="deci is now tenths"):
        assert block.deci == 5.1
    assert meter.point("Figures.deci") is meter.point("tenths")
