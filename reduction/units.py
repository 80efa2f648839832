"""Units and quantities as people type them, turned into SI.

Text is split into symbols and small powers here, and pint supplies each symbol's size and dimension.
Pint's own parser never sees the text: it reads "ML" as megalitres and evaluates any arithmetic.
"""

import math
import re
import unicodedata
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

from reduction.errors import InputError

#: Each kind's powers of length, mass, time and current (None if it is not a product), and usual units.
_KINDS: dict[str, tuple[tuple[int, ...] | None, str]] = {
    "length": ((1, 0, 0, 0), "mm, m, in"),
    "area": ((2, 0, 0, 0), "mm2, m2"),
    "volume": ((3, 0, 0, 0), "mL, L, m3"),
    "mass": ((0, 1, 0, 0), "g, kg"),
    "time": ((0, 0, 1, 0), "s, min, h"),
    "pressure": ((-1, 1, -2, 0), "kPa, mbar, psi, mmH2O"),
    "volume_flow": ((3, 0, -1, 0), "L/min, mL/min, m3/h"),
    "mass_flow": ((0, 1, -1, 0), "g/s, kg/h"),
    "weight_flow": ((1, 1, -3, 0), "N/s, kgf/s, gf/min"),
    "velocity": ((1, 0, -1, 0), "m/s, cm/s"),
    "density": ((-3, 1, 0, 0), "kg/m3, g/cm3"),
    "viscosity": ((-1, 1, -1, 0), "mPa s, Pa s, cP"),
    "current": ((0, 0, 0, 1), "mA, A"),
    "voltage": ((2, 1, -3, -1), "V, mV"),
    "temperature": (None, "degC, degF, K"),
    "angle": (None, "deg, rad"),
    "number": (None, "%"),
}
_DIMENSIONS = ("[length]", "[mass]", "[time]", "[current]")
_GRAVITY = 9.80665

#: Symbols that pint reads as a laboratory means them.
_PLAIN = (
    "m km dm cm mm μm nm in ft yd L dL cL mL μL cc gal kg g mg μg t lb oz s ms μs min h hr sec day "
    "Pa mPa hPa kPa MPa GPa bar mbar μbar atm at psi torr N mN kN MN dyn kgf gf lbf P cP A mA μA V mV μV"
)
#: Every symbol, as the expression that pint knows it by.
_SYMBOLS = {
    **{symbol: symbol for symbol in _PLAIN.split()},
    **{"um": "μm", "uL": "μL", "ug": "μg", "us": "μs", "uA": "μA", "uV": "μV", '"': "in", "inches": "in"},
    **{"feet": "ft", "lt": "L", "ltr": "L", "ccm": "cc", "gm": "g", "gms": "g", "lbs": "lb", "lbm": "lb"},
    **{"secs": "s", "mins": "min", "hrs": "h", "kp": "kgf", "psf": "lbf/ft**2", "cps": "cP", "mb": "mbar"},
    **{"lpm": "L/min", "lph": "L/h", "lps": "L/s", "mlpm": "mL/min", "cmh": "m**3/h", "fps": "ft/s"},
    **{"gpm": "gal/min", "usgpm": "gal/min", "gph": "gal/h", "igpm": "imperial_gallon/min"},
    **{"cfm": "ft**3/min", "cfh": "ft**3/h", "cfs": "ft**3/s", "Pas": "Pa*s", "mPas": "mPa*s", "Ns": "N*s"},
}
_SPELLED_OUT = re.compile(
    r"(micro|milli|centi|deci|hecto|kilo|mega)?(meter|liter|gram|second|pascal|bar|newton|poise|volt|amp(ere)?)"
    r"|minute|hour|inch|foot|gallon|pound|ounce|tonne|dyne|micron|atmosphere"
)
#: A height of liquid is a pressure: conventional water (1000 kg/m³) or mercury, under standard gravity.
_LIQUID_COLUMN = re.compile(
    r"(mm|cm|m|in|inch|inches|ft|\")\.? ?(?:of )?(?:(hg|mercury)|h2[o0]|w\.? ?[cgs]\.?|aq|ce|ca|water)", re.I
)
#: Units that stand alone, by their spelling in lower case without spaces: kind, scale, offset.
_WHOLE = {
    spelling: meaning
    for spellings, meaning in {
        "c °c oc c° degc degreec degreesc celsius °celsius degreecelsius degreescelsius centigrade": (
            "temperature", 1.0, 273.15),
        "f °f of degf degreef degreesf fahrenheit degreefahrenheit degreesfahrenheit": (
            "temperature", 5 / 9, 459.67 * 5 / 9),
        "k °k degk kelvin kelvins": ("temperature", 1.0, 0.0),
        "°r degr rankine": ("temperature", 5 / 9, 0.0),
        "° deg degree degrees": ("angle", math.pi / 180, 0.0),
        "rad radian radians": ("angle", 1.0, 0.0),
        "turn turns rev": ("angle", 2 * math.pi, 0.0),
        "- -- 1 dimensionless": ("number", 1.0, 0.0),
        "% percent": ("number", 0.01, 0.0),
    }.items()
    for spelling in spellings.split()
}  # fmt: skip
_REFERENCE = re.compile(r"(.+?)[ ,_-]*[(\[]?(g|gauge|gage|rel|a|abs|absolute|d|diff)\.?[)\]]?", re.I)
_STANDARD_FLOW = re.compile(r"(?i:sl?pm|slm|sccm|scf[mh]|nlpm|[ns](?:l|ml|m\^?3)/\w+)")
_TERM = re.compile(r'([^\W\d_]+|")(?:(?:\^|\*\*)?\(?([+-]?[1-4])\)?)?(?:[ .*·⋅×-]+|$)')
_NUMBER = re.compile(
    r"([+-]?(?:\d{1,3}(?: \d{3})+(?:[.,]\d+)?|[.,]?\d[\d.,]*))"
    r"(?:[eE]([+-]?\d{1,3})| ?[x×*·] ?10(?:\^|\*\*|(?=-))([+-]?\d{1,3}))?(?!\d) ?(.*)",
    re.ASCII,
)
_LONGEST = 120


@dataclass(frozen=True)
class Unit:
    """SI = value · scale + offset. `gauge` is True for psig, False for psia and None where unsaid."""

    text: str
    kind: str
    scale: float
    offset: float = 0.0
    gauge: bool | None = None

    def to_si(self, values: Any) -> Any:
        """A number or an array in this unit, in SI."""
        return values * self.scale + self.offset if self.offset else values * self.scale


@dataclass(frozen=True)
class Quantity:
    """A value and its standard uncertainty, both in SI."""

    value: float
    u: float = 0.0
    gauge: bool | None = None


@dataclass(frozen=True)
class Uncertainty:
    """A standard uncertainty: in SI, or as a fraction of the value. The other one is zero."""

    absolute: float = 0.0
    relative: float = 0.0


class UnknownUnit(InputError):
    """Text that is no unit at all, as opposed to a unit that is unsafe to read."""


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


@cache
def _measure(expression: str) -> tuple[float, tuple[int, ...]]:
    base = _registry().Quantity(1.0, expression).to_base_units()
    return float(base.magnitude), tuple(int(base.dimensionality[name]) for name in _DIMENSIONS)


def _expression(symbol: str) -> str:
    """The pint expression for one symbol, forgiving letter case where only one reading exists."""
    if symbol in _SYMBOLS:
        return _SYMBOLS[symbol]
    alike = [known for known in _SYMBOLS if known.lower() == symbol.lower()]
    if symbol in ("Mg", "MPas", "MPAS"):
        alike = ["m" + alike[0][1:], "M" + alike[0][1:]]
    if len(alike) > 1:
        raise InputError(
            f'"{symbol}" could be {alike[0]} (milli) or {alike[1]} (mega): the letter case decides',
            "Write the unit in its exact case, or use another",
        )
    if alike:
        return _SYMBOLS[alike[0]]
    name = symbol.lower().replace("metre", "meter").replace("litre", "liter").removesuffix("s")
    if _SPELLED_OUT.fullmatch(name):
        return name
    raise UnknownUnit(symbol)


def _product(text: str) -> tuple[float, tuple[int, ...]]:
    """Size and dimension of symbols multiplied together; all that follows a slash divides."""
    if column := _LIQUID_COLUMN.fullmatch(text):
        liquid = "mmHg/mm" if column[2] else "meter_H2O/m"
        return _measure(f"{_expression(column[1])}*{liquid}")
    scale = 1.0
    powers: tuple[int, ...] = (0, 0, 0, 0)
    for place, part in enumerate(re.split(r"/| per ", text, flags=re.I)):
        part = part.strip()
        part = part[1:-1].strip() if part[:1] == "(" and part[-1:] == ")" else part
        if not part or _TERM.sub("", part):
            raise UnknownUnit(text)
        for symbol, exponent in _TERM.findall(part):
            size, dimension = _measure(_expression(symbol))
            power = int(exponent or 1) * (-1 if place else 1)
            scale *= size**power
            powers = tuple(old + new * power for old, new in zip(powers, dimension, strict=True))
    return scale, powers


def _classify(text: str) -> tuple[str, float]:
    scale, powers = _product(text)
    if powers == (-2, 1, 0, 0):  # kg/cm² and lb/in² on a dial are forces
        return "pressure", scale * _GRAVITY
    for kind, (dimension, _) in _KINDS.items():
        if dimension == powers and 0 < scale < math.inf:
            return kind, scale
    raise UnknownUnit(text)


def _tidy(text: str) -> str:
    text = unicodedata.normalize("NFKC", re.sub("[º˚]", "°", text))
    return " ".join(re.sub("[−–—]", "-", text).replace("⁄", "/").split())


@lru_cache(maxsize=4096)
def _unit(text: str) -> Unit:
    tidy = _tidy(text)
    if whole := _WHOLE.get(re.sub(r"[ ._]", "", tidy.lower()) if tidy else "-"):
        return Unit(text, *whole)
    if _STANDARD_FLOW.fullmatch(tidy):
        raise InputError(
            f'"{text}" is a volume flow at standard conditions, not at those in the tube',
            "Give it as a mass flow, through a calibration if need be",
        )
    try:
        return Unit(text, *_classify(tidy))
    except UnknownUnit:
        if not (marked := _REFERENCE.fullmatch(tidy)):
            raise
    kind, scale = _classify(marked[1])
    if kind != "pressure":
        raise UnknownUnit(text)
    return Unit(text, kind, scale, gauge={"g": True, "r": True, "a": False, "d": None}[marked[2][0].lower()])


def _noun(kind: str) -> str:
    return "a plain number" if kind == "number" else f"a unit of {kind.replace('_', ' ')}"


def _remedy(kind: str | None) -> str:
    if kind == "number":
        return "Leave the unit out"
    return f"Use {_noun(kind)}, such as {_KINDS[kind][1]}" if kind else "Write it like kPa, L/min or degC"


def parse_unit(text: str, kind: str | None = None) -> Unit:
    """The unit that `text` names, which must be of `kind` if that is given.

    >>> parse_unit("KPA(g)")
    Unit(text='KPA(g)', kind='pressure', scale=1000.0, offset=0.0, gauge=True)
    """
    try:
        if not isinstance(text, str) or len(text) > _LONGEST:
            raise UnknownUnit("")
        unit = _unit(text.strip())
    except (UnknownUnit, OverflowError):
        raise UnknownUnit(f'Unknown unit "{str(text)[:_LONGEST]}"', _remedy(kind)) from None
    if kind is None or unit.kind == kind:
        return unit
    if not unit.text:
        raise InputError("Missing unit", _remedy(kind))
    raise InputError(
        f'Wrong dimension: "{unit.text}" is {_noun(unit.kind)}, not {_noun(kind)}', _remedy(kind)
    )


def _digits(written: str) -> str:
    """Digits with either decimal mark and any thousands separators, as `float` reads them."""
    if re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", written):
        point, whole = written.replace(",", "."), written.replace(",", "")
        raise InputError(f'"{written}" is ambiguous: it could be {point} or {whole}', "Write one of those")
    if re.fullmatch(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?", written):
        return written.replace(",", "")
    if re.fullmatch(r"[+-]?[1-9]\d{0,2}(\.\d{3})+,\d*", written):
        written = written.replace(".", "")
    return written.replace(" ", "").replace(",", ".")


def split_quantity(text: object) -> tuple[float, str]:
    """The leading number of `text`, and whatever follows it. A bare number has the unit ""."""
    written = str(text) if isinstance(text, str | int | float) else ""
    raised = re.sub("(?<=10)(?=[⁻⁺⁰¹²³⁴-⁹])", "^", written)
    if len(written) <= _LONGEST and (parts := _NUMBER.fullmatch(_tidy(raised))):
        digits = _digits(parts[1])
        if digits.count(".") <= 1 and math.isfinite(number := float(f"{digits}e{parts[2] or parts[3] or 0}")):
            return number, parts[4]
    raise InputError(
        f'"{str(text)[:_LONGEST]}" does not start with a finite number', 'Write it like "0.55 mm" or "0.4 %"'
    )


def _unit_of(text: object, unit: str, kind: str) -> Unit:
    if not unit and kind != "number":
        example = f"{text} {_KINDS[kind][1].split(',')[0]}"
        raise InputError(f'Missing unit in "{text}"', f'Write it in quotes with its unit, like "{example}"')
    return parse_unit(unit, kind)


def _spread(text: object, number: float, unit: str, kind: str) -> Uncertainty:
    if number < 0:
        raise InputError(f'The uncertainty in "{text}" is negative', "Leave out its sign")
    if unit == "%":
        return Uncertainty(relative=number / 100)
    return Uncertainty(absolute=_finite(text, number * _unit_of(text, unit, kind).scale))


def _finite(text: object, value: float) -> float:
    if not math.isfinite(value):
        raise InputError(f'"{text}" is too large', "Check its exponent")
    return value


def parse_uncertainty(text: object, kind: str) -> Uncertainty:
    """A standard uncertainty such as "0.4 %", "5 Pa" or "0.1 degC" (a difference)."""
    bare = re.sub(r"^\s*(±|\+/?-)", "", text) if isinstance(text, str) else text
    return _spread(text, *split_quantity(bare), kind)


def parse_quantity(text: object, kind: str) -> Quantity:
    """A value with its unit and, after ± or +/-, its standard uncertainty.

    >>> parse_quantity("2 m ± 0.5 %", "length")
    Quantity(value=2.0, u=0.01, gauge=None)
    """
    parts: list[Any] = [text]
    if isinstance(text, str):
        parts = re.split(r"±|\+ ?/? ?[-−]", re.sub(r"^\s*\(([^()]*)\)", r"\1 ", text), maxsplit=1)
    number, unit_text = split_quantity(parts[0])
    spread, spread_unit = split_quantity(parts[1]) if parts[1:] else (0.0, "")
    if spread_unit.startswith("% ") and not unit_text:  # "(0.55 ± 0.4 %) mm"
        spread_unit, unit_text = "%", spread_unit[2:]
    unit = _unit_of(text, unit_text or ("" if spread_unit == "%" else spread_unit), kind)
    if spread_unit == "%" and unit.offset:
        raise InputError(
            f'A percentage of a temperature in {unit.text} has no meaning in "{text}"',
            f'Give the uncertainty in degrees, like "{number:g} ± 0.1 {unit.text}"',
        )
    value = _finite(text, unit.to_si(number))
    u = _spread(text, spread, spread_unit or unit.text, kind)
    return Quantity(value, _finite(text, u.absolute + u.relative * abs(value)), unit.gauge)
