"""Scales, units and signs that a name or a description states in passing."""

import re
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache

from specmill.extract.notation.codes import read_codes
from specmill.extract.notation.scales import Quantity, is_power_of_ten, read_number, weight
from specmill.extract.notation.text import plain
from specmill.extract.notation.units import KNOWN_UNIT, UNIT

_TENS = r"(?:0[.,]0*1|10+)(?![.,]?\d)"
_FRACTION = r"(?:0[.,]0*[125]|1/10+)(?![.,]?\d)"
_COUNT = r"(?:lsb|bit|digit|count)"
_LEAD = (
    r"(?:\b(?:in|en|(?:units?|steps?|increments?)(?: of| is| are)?|einheit|unité|unità|unidad"
    r"|(?:resolution|precision|accuracy)(?: of| is)?|auflösung|résolution|risoluzione|lsb)(?![a-z])"
    r"|(?:单位|精度|分辨率)为?(?:units?)?)"
)
_STEP = re.compile(
    rf"(?:{_LEAD}\s*[:=]?\s*[*x]?|[(\[](?!\s*0,1\s*[)\]])\s*[*x]?(?=\s*\S+\s?\S*[)\]])|(?:^|\s)[*x])\s*"
    rf"(?P<step>{_FRACTION})\s*(?:of an? )?(?P<unit>{KNOWN_UNIT})?"
    rf"|(?:\bunits?(?: of)?|单位(?:units?)?)\s*[:=]?\s*[*x]?\s*(?P<whole>{_TENS})\s*"
    rf"(?P<of>{KNOWN_UNIT}|(?=counts?))"
    rf"|(?:^|[,;] ?)(?P<alone>{_FRACTION})\s*(?P<its>{KNOWN_UNIT})\s*(?:$|[,;])",
    re.I | re.M,
)
# The letters stand for ratios that the device is set to, as in `U = data * PT * 0.1`.
_FORMULA = re.compile(
    r"=\s*\(?(?:data|raw(?: value)?|(?:register |read )?val(?:ue)?|reg(?:ister)?|[nx])\)?"
    r"((?:\s*[*/]\s*(?:\d+(?:[.,]\s?\d+)?|[a-z]{2,4}\d?\b))+)",
    re.I,
)
_TIMES_FRACTION = re.compile(
    rf"(?:^|[^\d\s] )[*x] ?(0[.,]\d{{1,8}})(?![.,\d]) ?({KNOWN_UNIT})?", re.I | re.M
)
_PER_COUNT = re.compile(
    rf"(?<![\w.,])(\d+(?:[.,]\d+)?)\s*({UNIT})?\s*(?:(?:/|per)\s*{_COUNT}|steps|units)\b", re.I
)
_WEIGHT = re.compile(
    rf"(?:(?<![\w.])(?P<unit>{UNIT})\s*|[(\[]\s*|\bvalue\s*|[\])]\s*"
    rf"|[\s_](?=[*x] ?\d+(?:$| \(|\))))"
    rf"(?P<sign>[*x]|(?<=[^\d\s])/"
    rf"|(?<=[(\[])/|(?<=[\])e] )/)\s*(?P<by>{_TENS})(?!\s*[a-z%°]{{1,3}}\b)",
    re.I,
)
_WORDED = re.compile(
    r"(?:\b(?:(?:divided?|multipl(?:y|ied)|scaled)(?: it| the \w+)? (?:by|with)(?: a"
    r"| the)?(?: factor(?: of)?)?|geteilt durch"
    r"|multipli(?:ziert mit|é par|cado por)|moltiplicato per|divisé par|diviso per|dividido por"
    r"|(?:magnified|expanded|enlarged|amplified)(?: by)?|times"
    r"|(?:scal(?:e|ing)|fa[ck]tor|facteur|fattore|gain|divi[ds][eo]r|teiler|multiplier)"
    rf"(?: of| is)?\s*[:=]?\s*x?)|[扩放]大)\s*({_TENS})"
    rf"|\b({_TENS}) times (?:of )?the (?:actual|real)",
    re.I,
)
_NUMERALS = {"no": 0, "one": 1, "two": 2, "three": 3, "一": 1, "两": 2, "二": 2, "三": 3}
_PLACES = re.compile(
    r"(?<![a-z\d.])(?P<count>[1-4一两二三]|one|two|three|no) ?(?:(?:implied |fixed )?decimals?\b"
    r"(?! (?:num|val))|d\.?p\b|(?:dezimal|nachkomma)stelle|décimale|decimal[ie]|位小数)"
    r"|\b(?P<tenths>tenths? of|in tenths)|\b(?P<hundredths>hundredths? of|in hundredths)"
    rf"|(?<![\w.])x+\.(?P<mask>x{{1,4}})(?![\w.])\s*(?P<unit>{KNOWN_UNIT})",
    re.I,
)
_EXAMPLE = re.compile(
    rf"(?<![\w.,])(?P<raw>\d{{1,6}})\s*(?P<count>{_COUNT})?\s*"
    r"(?:\(\w*\s*=|=>?|--?>|→|equals?|means?|is|represents|corresponds? to|entspricht|表示"
    r"|代表)\s*[-+]?"
    rf"(?P<value>\d{{1,6}}(?:[.,]\d{{1,4}})?)(?![.,]?\d)\s*(?P<unit>{KNOWN_UNIT})?",
    re.I,
)
_WHOLE = re.compile(r"(?<![\d.,x])\d{2,7}(?![.,]?\d)")
_DECIMAL = re.compile(rf"(?<![\d.,v])(\d+)[.,](\d{{1,3}})(?![.,]?\d)\s*({KNOWN_UNIT})?", re.I)
_UNIT_NAMED = re.compile(
    rf"[(\[]\s*(?:in )?({KNOWN_UNIT})\s*[)\]]\s*$"
    rf"|(?:\bin|^[^,\n]+,(?= \S+$)) ({KNOWN_UNIT})\s*(?:$|[,.;(]|with\b)"
    rf"|(?:\b(?:units?|einheit)(?![a-z])(?: is)?(?: in)?"
    rf"|单位为?(?:units?)?)\s*[:=]?\s*1?({KNOWN_UNIT})",
    re.I | re.M,
)
# These symbols are no words, so they are units wherever they end a line.
_LAST_WORD = re.compile(r"[^\W\d]\S* (%|°[CF]|rpm|k?Wh|kW|Hz|m[AV])\.?$", re.M)
_UNIT_OF_RANGE = re.compile(
    rf"\d\s*{UNIT}?\s*(?:-|~|\.\.+|to|bis)\s*[-+]?\d+(?:[.,]\d+)?\s?({KNOWN_UNIT})", re.I
)
_RANGE = re.compile(
    r"(?<![\d.,])(-?\d{1,9}(?:[.,]\d{1,4})?)\s*(?:-|~|\.\.+|to|bis)\s*\+?(\d{1,9}(?:[.,]\d{1,4})?)"
    rf"\)?\s?({KNOWN_UNIT})?",
    re.I,
)
_DECIMAL_END = r"(?:0+|[1-9]\d*)\.(\d{1,3})(?![.]?\d)"
_DECIMAL_RANGE = re.compile(
    rf"(?<![\w.])-?{_DECIMAL_END}\s*{UNIT}?\s*(?:-|~|\.\.+|to|bis|a|à)\s*[-+]?{_DECIMAL_END}", re.I
)
_UNIT_OF_VALUE = re.compile(rf"[-+]?\d+(?:[.,]\d+)?\s?({KNOWN_UNIT})", re.I)
# Words and numbers that have to do with a scale, whether or not it can be read from them.
_SCALE_HINT = re.compile(
    rf"(?<![\d.v])\d+[.,]\d{{1,3}}\s?{KNOWN_UNIT}|(?<![\d.v])\d+\.\d{{1,3}}\s?(?:~|\.\.|to\b)"
    r"|(?:~|\.\.|\bto )\s?\d+\.\d{1,3}(?![.\d])|(?<![\w.,])0\.0*1(?![.\d])"
    r"|(?<![0\d])[*x/÷] ?10+\b(?!/)|\b10+ ?(?:[*x](?![a-z\d])|times)|\b10 ?\^|\bscal(?:ed|ing)\b"
    r"|[*/] ?(?:0[.,]\d+|256|1024|4096|16384|32768|65536)\b|\bmultipl(?:y|ied)"
    r"|\bdivided?\b|decimal p|\bdeci-?(?:volt|amp|deg)|tenths"
    r"|hundredths|komma|倍|小数",
    re.I,
)
# In round brackets these are more often a phase, a half or a footnote.
_LOOK_LIKE_UNITS = frozenset({*"AaCcFfHLlMmSGK", "min", "Min"})
_NEGATIVE = re.compile(r"(?:^|[/(\[:`围]|\b(?:to|from|range) )\s*-\s?(?:\d|x\b)|±|\+/-")
_SIGNED = re.compile(r"\bsigned\b|(?:two|2).?s compl|negative|有符号|补码|vorzeichenbehaftet", re.I)
# Below this, `5 = 2 A` is more likely one code of a list than an example of a scale.
_MIN_FULL_SCALE = 50
_NEAR = 60
_LONGEST_TEXT = 600


@lru_cache(maxsize=4096)
def quantity_in(text: str) -> Quantity:
    """The scale and unit that a text states, as in `Power in 0.1 kW`."""
    text = re.sub(r"(?<=\d\.)\n(?=\d)", "", plain(text[:_LONGEST_TEXT]))
    stated = [found for read in _READERS if (found := read(text) or read(_on_one_line(text)))]
    if not stated:
        return Quantity(None, _unit_in(text))
    # `Multiply by 10` may be said of writing, so a text that also says a tenth means that.
    stated.sort(
        key=lambda found: not any(o.scale and found.scale == 1 / o.scale < 1 for o in stated)
    )
    units = (found.unit for found in stated if found.unit and found.scale == stated[0].scale)
    # A scale stated in another unit differs with good reason, so it is no conflict.
    others = (found for found in stated if found.unit in ("", stated[0].unit) or not stated[0].unit)
    rival = next((found.scale for found in others if found.scale != stated[0].scale), None)
    return replace(stated[0], unit=next(units, "") or _unit_in(text), rival=rival)


def _on_one_line(text: str) -> str:
    return text.replace("\n", " ")


def unit_of_numbers(text: str) -> str:
    """The unit after a range such as `0-100 %`, or after a value that stands alone."""
    text = plain(text[:_LONGEST_TEXT])
    named = {match[1] for match in _UNIT_OF_RANGE.finditer(text)}
    named = named or {match[1] for match in [_UNIT_OF_VALUE.fullmatch(text)] if match}
    # `0-FFH` and `100H` are hex.
    return named.pop() if len(named) == 1 and not named & {"H", "F", "f", "C", "c"} else ""


def scale_between_ranges(counts: str, text: str) -> Quantity | None:
    """The scale where a range of `70 to 170` is explained as `7 to 17 V`."""
    if not (raw := _RANGE.fullmatch(plain(counts))) or not raw[2].isdecimal():
        return None
    low, high = (Fraction(end.replace(",", ".")) for end in raw.groups()[:2])
    for said in _RANGE.finditer(plain(text[:_LONGEST_TEXT])):
        ratio = Fraction(said[2].replace(",", ".")) / (high or 1)
        is_alike = Fraction(said[1].replace(",", ".")) == low * ratio
        if said[3] and is_alike and 0 < ratio < 1 and is_power_of_ten(ratio):
            return Quantity(ratio, said[3])
    return None


def places_of_range(text: str) -> int:
    """The decimals that both ends of a range print, as in `-10.0 to 10.0`."""
    ranges = _DECIMAL_RANGE.findall(plain(text[:_LONGEST_TEXT]))
    places = {len(decimals) for ends in ranges for decimals in ends}
    return places.pop() if len(places) == 1 else 0


def scale_hint(text: str) -> str:
    """The words of a text that suggest that its value is scaled."""
    hint = _SCALE_HINT.search(plain(text))
    return hint[0] if hint else ""


def goes_below_zero(limits: str) -> bool:
    return bool(_NEGATIVE.search(plain(limits)))


def says_signed(text: str) -> bool:
    return bool(_SIGNED.search(text))


def _unit_in(text: str) -> str:
    named = _UNIT_NAMED.search(text)
    if not named and (last := _LAST_WORD.search(text)):
        return last[1]
    if not named or (named[1] in _LOOK_LIKE_UNITS and not named[0].startswith("[")):
        return ""
    if ", " in named[0] and named[2] in _LOOK_LIKE_UNITS - {"A"}:
        return ""
    return named[1] or named[2] or named[3]


def _formula(text: str) -> Quantity | None:
    if not (formula := _FORMULA.search(text)):
        return None
    numbers = re.sub(r"(?i)[*/][a-z]+\d?", "", "".join(formula[1].split()))
    scale = read_number(f"1{numbers}") if numbers else None
    return Quantity(scale, commanded=True) if scale else None


def _step(text: str) -> Quantity | None:
    if not (step := _STEP.search(text)):
        return None
    scale = read_number(step["step"] or step["whole"] or step["alone"])
    unit = step["unit"] or step["of"] or step["its"] or ""
    return Quantity(scale, unit, bool(re.search(r"[*x]\s*[01]", step[0])))


def _times_fraction(text: str) -> Quantity | None:
    match = _TIMES_FRACTION.search(text)
    scale = read_number(match[1]) if match else None
    return Quantity(scale, match[2] or "", commanded=True) if match and scale else None


def _per_count(text: str) -> Quantity | None:
    step = _PER_COUNT.search(text)
    if not step or (step[0].lower().endswith("s") and not re.match(_FRACTION, step[1])):
        return None
    return Quantity(read_number(step[1]) or None, step[2] or "")


def _weight(text: str) -> Quantity | None:
    if (match := _WEIGHT.search(text)) and (by := read_number(match["by"])):
        flipped = match["sign"] != "/" and by > 1
        return Quantity(weight(match["sign"], by), match["unit"] or "", flipped=flipped)
    return None


def _worded(text: str) -> Quantity | None:
    if (match := _WORDED.search(text)) and (by := read_number(match[1] or match[2])):
        return Quantity(by if match[0].lower().startswith("multiply") else weight("*", by))
    return None


def _places(text: str) -> Quantity | None:
    if not (match := _PLACES.search(text)):
        return None
    if count := match["count"]:
        places = int(_NUMERALS.get(count.lower(), count))
    else:
        places = len(match["mask"] or "") or (1 if match["tenths"] else 2)
    return Quantity(Fraction(1, 10**places), match["unit"] or "")


def _examples(text: str) -> Quantity | None:
    """The scale that worked examples such as `235 = 23.5` or `4096 = 100 %` agree on."""
    examples = [
        (int(match["raw"]), Fraction(match["value"].replace(",", ".")), match)
        for match in _EXAMPLE.finditer(text)
        if match["unit"] or match["count"] or not match["value"].isdecimal()
    ]
    if any(value and not raw for raw, value, _ in examples):
        return None
    ratios = {value / raw for raw, value, _ in examples if raw}
    if len(ratios) != 1 or not (ratio := ratios.pop()):
        return None
    raw, _, first = max(examples, key=lambda example: example[0])
    is_full_scale = raw >= _MIN_FULL_SCALE and first["unit"] and ratio <= 1
    if (
        first["count"]
        or is_full_scale
        or (is_power_of_ten(ratio) and ratio < 1 + bool(first["unit"]))
    ):
        return Quantity(ratio, first["unit"] or "")
    return None


def _same_digits(text: str) -> Quantity | None:
    """A number that stands with and without its point: `VOL=6912, which is 691.2 V`."""
    wholes = [(int(match[0]), match.start()) for match in _WHOLE.finditer(text)]
    pairs = [
        match
        for match in _DECIMAL.finditer(text)
        for number, at in wholes
        if number == int(match[1] + match[2]) and abs(at - match.start()) < _NEAR
    ]
    if len(read_codes(text)) > 2:
        return None
    # A step such as `0.10` meets a 10 by chance.
    pairs = [match for match in pairs if int(match[1])]
    if len({len(match[2]) for match in pairs}) != 1:
        return None
    return Quantity(Fraction(1, 10 ** len(pairs[0][2])), pairs[-1][3] or "")


_READERS: tuple[Callable[[str], Quantity | None], ...] = (
    _formula,
    _step,
    _times_fraction,
    _per_count,
    _weight,
    _worded,
    _examples,
    _same_digits,
    _places,
)
