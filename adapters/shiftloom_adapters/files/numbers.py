"""Numbers as spreadsheets show them."""

import re
import unicodedata
from decimal import Decimal

from shiftloom_adapters.errors import quoted
from shiftloom_adapters.messages import option

_CODES = "USD|EUR|GBP|CAD|AUD|NZD|CHF|JPY|CNY|HKD|SGD|INR|KRW|SEK|NOK|DKK|PLN|CZK|HUF|RON|TRY|ZAR|AED|MXN|BRL"
_SIGNS = rf"[A-Z]{{0,2}}\$|[£€¥₹₩₪₺₽₱฿₫₴円元]|{_CODES}|kr\.?|zł|Kč|Ft|Fr\.|R"
_UNITS = r"(?i:(?:/|per |p/?)?\s*(?:h|hrs?|hours?)|/\s*(?:wk|week))"
_NUMBER = re.compile(
    rf"([-+\u2212]?)\s*(?:{_SIGNS})?\s*(-?)([\d.,][\d.,' \u2019]*?)([eE][-+]?\d\d?)?\s*(?:{_SIGNS})?\s*(?:{_UNITS})?",
    re.A,
)
_EITHER = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")
_FORMS = {
    ".": re.compile(r"(\d+|[1-9]\d{0,2}(,\d{3})+)(\.\d*)?|\.\d+"),
    ",": re.compile(r"(\d+|[1-9]\d{0,2}(\.\d{3})+)(,\d*)?|,\d+"),
}


class Stored(str):
    """A number that a workbook stores as one, so that its point is a decimal point."""

    __slots__ = ()


def parse_number(text: str, decimal: str | None = None) -> Decimal:
    """Read a number, with or without a currency sign and thousands marks.

    `decimal` is "." or ",", and matters only for the likes of 1,234, which is refused without it.
    """
    if isinstance(text, Stored):
        return Decimal(text)
    negative, digits, exponent = _parts(text)
    marks = [mark for mark, form in _FORMS.items() if form.fullmatch(digits)]
    if not marks:
        raise ValueError(f"{quoted(text)} is not a number")
    if _EITHER.fullmatch(digits):
        if not (decimal := "." if re.search("[¥₩円]", text) and "," in digits else decimal):
            readings = f"{re.sub('[.,]', '', digits)} or {digits.replace(',', '.')}"
            raise ValueError(f"{quoted(text)} could be {readings}; set " + option("decimal") + " to point or comma")
        marks = [decimal]
    plain = digits.replace("," if marks[0] == "." else ".", "").replace(",", ".")
    return Decimal("-" * negative + plain + exponent)


def decimal_mark(text: str) -> str | None:
    """Return the decimal mark that a cell shows beyond doubt, if it does."""
    try:
        digits = _parts(text)[1]
    except ValueError:
        return None
    marks = [mark for mark, form in _FORMS.items() if form.fullmatch(digits)]
    return marks[0] if len(marks) == 1 and not isinstance(text, Stored) else None


def _parts(text: str) -> tuple[bool, str, str]:
    found = _NUMBER.fullmatch(unicodedata.normalize("NFKC", text).strip()) if len(text) < 40 else None
    digits = re.sub(r"(?<=\d)[ '\u2019](?=\d{3}(?!\d))", "", found[3]).strip() if found else ""
    if not found or not digits:
        raise ValueError(f"{quoted(text)} is not a number")
    return found[1] not in ("", "+") or bool(found[2]), digits, found[4] or ""
