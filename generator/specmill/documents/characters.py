"""Bytes to text, and text to the plain form that cells and passages have."""

import codecs
import re
import unicodedata

from specmill.diagnostics import Diagnostic, Place, unusable
from specmill.documents.code_pages import code_page
from specmill.documents.source import Source

# UTF-32 comes first, since its little-endian mark starts with UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_CHARSET = re.compile(rb"""<meta[^>]{0,200}charset *= *["']?([\w-]{1,30})""", re.I)
_SUPERSETS = {
    "ascii": "cp1252",
    "iso8859-1": "cp1252",
    "gb2312": "gb18030",
    "gbk": "gb18030",
    "big5": "cp950",
    "shift_jis": "cp932",
    "euc_kr": "cp949",
}
_REPLACEMENT = "\ufffd"
_STRAY = re.compile(r"[\udc80-\udcff]")
_TERMINAL_COLOURS = re.compile(r"\x1b\[[0-9;]*m")
_CONTROLS = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_INVISIBLE = re.compile(
    r"[\x00-\x08\x0e-\x1f\x7f-\x9f\xad\u200b-\u200f\u202a-\u202e\u2060-\u2069\ufeff\ud800-\udfff]"
)
_ODD_SPACES = re.compile(r"[\x0b\x0c\xa0\u2000-\u200a\u2028\u2029\u202f\u205f\u3000]")
# Ligatures, the radicals that PDF fonts give for the Chinese characters that look the same, and
# the full-width digits, letters and decimal point of Chinese and Japanese text.
_VARIANTS = re.compile(
    r"[\ufb00-\ufb06\u2f00-\u2fd5０-９Ａ-Ｚａ-ｚ]|(?<=[0-9０-９])．(?=[0-9０-９])"
)
# Radicals of the same kind, for which Unicode gives no plain form.
_RADICALS = str.maketrans("⻓⻔⻋⻅⻉⻚⻛⻜⻢⻩⻬⻮⻄⺠⻆⻘", "长门车见贝页风飞马黄齐齿西民角青")
_POWER = re.compile(r"(?<=\d)[⁺⁻]?[⁰¹²³⁴-⁹]+")
_LOWERED = str.maketrans("⁺⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "+-0123456789")
# Raised only by convention: these read the same on the line.
_NOT_A_POWER = re.compile(r"st|nd|rd|th|TM|[®™©°º*†‡]+")


def decode(source: Source) -> str:
    """Return a text document with its line ends as newlines."""
    encoding = _encoding(source)
    text = _TERMINAL_COLOURS.sub("", source.data.decode(encoding, errors="replace"))
    if len(_CONTROLS.findall(text)) * 100 > len(text):
        message = "it holds binary data of no format that specmill reads"
        raise unusable("binary-document", message, source.path)
    if not text.strip():
        raise unusable("empty-document", "the file is empty", source.path)
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if (at := text.find(_REPLACEMENT)) >= 0:
        message = f"a byte here is no character in {encoding}, and is shown as {_REPLACEMENT}"
        source.warn("stray-byte", message, Place(text.count("\n", 0, at) + 1))
    return text


def _encoding(source: Source) -> str:
    data = source.data
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    start = data[:4096]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 > 10 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    # The text is still UTF-8 if its invalid bytes are few beside its valid accents.
    text = data.decode("utf-8", errors="surrogateescape")
    strays = len(_STRAY.findall(text))
    accents = len(text) - len(text.encode("ascii", "ignore")) - strays
    if strays * 2 <= accents:
        return "utf-8"
    if declared := _declared_encoding(data):
        return declared
    encoding, fits = code_page(data)
    if not fits:
        message = f"its code page seems to be {encoding}; save it as UTF-8 if letters are wrong"
        source.warnings.append(Diagnostic("note", "code-page-guessed", message, source.path.name))
    return encoding


def _declared_encoding(data: bytes) -> str:
    """Return the code page that an HTML page names. Browsers read each as its superset."""
    declared = _CHARSET.search(data[:4096])
    try:
        name = codecs.lookup(declared[1].decode()).name if declared else ""
    except LookupError:
        return ""
    name = _SUPERSETS.get(name, name)
    return name if name.startswith(("cp", "iso8859", "koi8", "gb", "euc", "mac")) else ""


def visible(text: str) -> str:
    """Drop what does not print and undo typographic variants, keeping the spacing."""
    if text.isascii() and text.isprintable():
        return text
    text = _ODD_SPACES.sub(" ", _INVISIBLE.sub("", text))
    text = _VARIANTS.sub(lambda match: unicodedata.normalize("NFKC", match[0]), text)
    text = _POWER.sub(lambda match: "^" + match[0].translate(_LOWERED), text)
    return unicodedata.normalize("NFC", text.translate(_RADICALS))


def tidy(text: str) -> str:
    """Return a cell's text: single spaces, and no blank lines."""
    lines = (" ".join(line.split()) for line in visible(text).splitlines())
    return "\n".join(filter(None, lines))


def raised(text: str) -> str:
    """Return how a superscript reads in plain text."""
    mark = text.strip()
    if not mark or _NOT_A_POWER.fullmatch(mark):
        return text
    return "^" + text.lstrip()
