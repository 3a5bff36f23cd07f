"""Scales and units, in cells of their own."""

import re
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

from specmill.extract.notation.text import is_blank, plain, tidy
from specmill.extract.notation.units import is_unit

_DECIMAL = r"(?:\d{1,12}(?:[.,]\d{1,20})?|\.\d{1,20})(?:e[-+]?\d\d?)?"
_POWER = r"(?:10|2)\s*(?:\^|\*\*)\s*\(?[-+]?\s?\d\d?\)?|10(?:-|e[-+]?)\d\b"
_TERM = rf"(?:{_POWER}|{_DECIMAL})"
_PRODUCT = rf"{_TERM}(?:\s*[*/]\s*{_TERM})*"
_RAW = r"(?:n|r?x|(?:raw |reg\w* )?val(?:ue)?|raw|reg\w*|data)"
_FACTOR_CELL = re.compile(
    rf"(?:(?:[^=]{{1,24}}=\s*)?{_RAW}\s*(?=[*/]))?([*x/÷:]"
    rf"|div\w*(?: by)?)?\s*({_PRODUCT})\s*x?[\s,]*(.*)",
    re.I,
)
# A formula may name the register by its number: `([4115] / 10) V`, `([12] << 16) + [11]`.
_OF_REGISTERS = re.compile(
    r"\(*\[\d+\](?: ?<< ?16\) ?\+ ?\[\d+\])?\)* ?"
    r"(?P<by>[*/] ?\d+(?:\.\d+)?)?\)* ?(?P<unit>[^][]{0,14})"
)
_BEFORE_UNIT = re.compile(rf"[*x]?\s*({_PRODUCT})(?![\d.,]|\s*(?:/|-|~|to\b))\s*[*]?\s*(.*)", re.I)
# `x100, V` is `V x100`, where `x100 V` counts hundreds of volts.
_AHEAD_OF_UNIT = re.compile(r"[*x]\s*(10+)(?:\s*,\s*(\D.*))?", re.I)
_TIMES_BEFORE_UNIT = re.compile(r"[*x]\s*10+\s*[^\d\s,.]", re.I)
_AFTER_UNIT = re.compile(rf"(.*?)\s*(?:([*x/])\s*\(?({_TERM})\)?|\(?({_POWER})\)?)", re.I)
_NO_UNIT = re.compile(r"\d+ ?(?:char|byte|bit|digit|word|reg|ascii)|see |refer ", re.I)
_LONGEST_UNIT = 24


@dataclass(frozen=True, slots=True)
class Quantity:
    """What one count is worth. `scale` is None where none is printed.

    A scale that is `commanded`, as by a times sign, is more than a remark on precision.
    `rival` is another scale that the same text states. It is `flipped` if `* 10` was read as
    tenths, which is what most documents mean by it.
    """

    scale: Fraction | None = None
    unit: str = ""
    commanded: bool = False
    rival: Fraction | None = None
    flipped: bool = False


@dataclass(frozen=True, slots=True)
class Factor:
    """A scale cell. Unless it is `settled`, the number may be a divisor or an exponent."""

    number: Fraction
    settled: bool = False
    unit: str = ""


def read_number(text: str) -> Fraction | None:
    """A decimal with either mark, a power, or a product or quotient of those."""
    text = tidy(plain(text)).lower()
    if not re.fullmatch(rf"[-+]?{_PRODUCT}", text) or len(text) > 40:
        return None
    value = Fraction(-1 if text.startswith("-") else 1)
    for sign, term in re.findall(rf"([*/]?)\s*({_TERM})", text.lstrip("+-")):
        number = _term(term)
        if sign == "/" and not number:
            return None
        value = value / number if sign == "/" else value * number
    return value


def _term(text: str) -> Fraction:
    if re.fullmatch(_POWER, text):
        base = 10 if text.startswith("10") else 2
        return Fraction(base) ** int(re.sub(r"[^-\d]", "", text.removeprefix(str(base))))
    return Fraction(text.replace(",", "" if re.fullmatch(r"[1-9]0*,000", text) else "."))


def ratio_text(value: Fraction) -> str:
    """`value` as the spec writes it: a short decimal if there is one, else a fraction."""
    for places in range(10):
        if (scaled := value * 10**places).denominator == 1 and (places < 5 or scaled < 100):
            whole, part = divmod(abs(scaled.numerator), 10**places)
            return f"{'-' * (value < 0)}{whole}" + (f".{part:0{places}}" if places else "")
    return str(value)


@lru_cache(maxsize=1024)
def read_factor(cell: str) -> Factor | None:
    text = tidy(re.sub(r"(?<=[\d.,])\n(?=\d+$)", "", plain(cell)))
    text = re.sub(r"(?<=\d) ?\+ ?0$|(?<=\d)[ '](?=000\b)", "", text)
    if formula := _OF_REGISTERS.fullmatch(text):
        by = read_number(f"1{formula['by'] or ''}")
        return Factor(by, True, formula["unit"] * is_unit(formula["unit"])) if by else None
    text = re.sub(r"(?i) ?(?:[x*/]|per) ?(?:bit|lsb|digit|count)$", " per count", text)
    if per_count := re.fullmatch(rf"({_PRODUCT}) ?(\S*) per count", text):
        step = read_number(per_count[1])
        return Factor(step, True, per_count[2] * is_unit(per_count[2])) if step else None
    text = re.sub(r"(?<=\*)\s*2-(?=\d\d?$)", "2^-", text)  # A lost superscript: 2-4 is 2^-4.
    if fixed := re.fullmatch(r"FIX ?(\d)", text, re.I):
        return Factor(Fraction(1, 10 ** int(fixed[1])), settled=True)
    if re.fullmatch(r"[-+]\d\d?(\.\d{1,6})?", text):
        return Factor(Fraction(text))
    if re.fullmatch(rf"[^=]{{1,24}}=\s*{_RAW}", text, re.I):
        return Factor(Fraction(1), settled=True)
    match = _FACTOR_CELL.fullmatch(text)
    if not match or (number := read_number(match[2])) is None:
        return None
    sign, unit = match[1] or "*", match[3]
    if unit and not is_unit(unit):
        return None
    if sign.lower() not in "*x":
        quotient = read_number(f"1/{match[2]}")
        return Factor(quotient, True, unit) if quotient else None
    return Factor(number, bool(unit or "=" in text or re.search(r"[/^*-]", match[2])), unit)


@lru_cache(maxsize=4096)
def read_unit(cell: str) -> Quantity | None:
    """A unit cell, which may hold a scale too. None if it holds something else, such as codes."""
    text = tidy(plain(cell).replace("-\n", "-"))
    text = re.sub(r"(?i) ?(?:/|per) ?(?:bit|lsb|digit|count)$", "", text)
    text = re.sub(r"(?i)[ ,]*\b(?:un)?signed$", "", text)
    if is_unit(unbroken := text.replace(" ", "")) and "\n" in cell:
        text = unbroken
    if re.fullmatch(r"\([2-9]\)", text):  # A footnote.
        return None
    if enclosed := re.fullmatch(r"[(\[]([^()\[\]]*)[)\]]", text):
        text = enclosed[1].strip()
    scale = None
    if len(text) > 2 * _LONGEST_UNIT or len(re.findall(_POWER, text)) > 1 or _NO_UNIT.match(text):
        return None
    if (ahead := _AHEAD_OF_UNIT.fullmatch(text)) and (by := read_number(ahead[1])):
        scale, text = weight("*", by), ahead[2] or ""
    elif before := _BEFORE_UNIT.fullmatch(text):
        scale, text = read_number(before[1]), before[2]
    elif (after := _AFTER_UNIT.fullmatch(text)) and (by := read_number(after[3] or after[4])):
        scale, text = weight(after[2] or "", by), after[1]
    elif (aside := re.fullmatch(r"(.+?) ?\((.+)\)", text)) and (factor := read_factor(aside[2])):
        scale, text = factor.number and weight("*", factor.number), aside[1]
    if scale == 0 or len(text) > _LONGEST_UNIT or re.search(r"[=:;]|^[-~]\s?\d|\d ?[-~] ?\d", text):
        return None
    flipped = bool(scale and scale < 1 and re.search(r"(?i)[*x] ?\(?10+\b", plain(cell)))
    return Quantity(scale, "" if is_blank(text) else _spelled(text), flipped=flipped)


def may_divide(unit_cell: str) -> bool:
    """Whether a unit such as `x10 V` counts tens of volts or tenths, publishers disagree."""
    return bool(_TIMES_BEFORE_UNIT.match(plain(unit_cell)))


def is_power_of_ten(number: Fraction) -> bool:
    return re.fullmatch(r"(1/)?10*", str(number)) is not None


def weight(sign: str, number: Fraction) -> Fraction:
    """`V/10` and `V*10` both say that the register counts tenths, and so does `V*0.1`."""
    return 1 / number if sign == "/" or (sign and number > 1) else number


def _spelled(unit: str) -> str:
    unit = re.sub(r"\s*\^\s*([23])\s?(?=t\b)|\s*\^\s*([23])", _raised, unit)
    return re.sub(r"(?<![a-zA-Z])([kMG]?(?:W|VA|VAR))[ _]?H\b", r"\1h", unit).replace("° ", "°")


def _raised(power: re.Match[str]) -> str:
    return "²" if (power[1] or power[2]) == "2" else "³"
