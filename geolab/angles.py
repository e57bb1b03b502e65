"""Angles as surveyors write them, and rounding as surveyors do it."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass
from decimal import ROUND_HALF_EVEN, Context, Decimal
from functools import total_ordering
from numbers import Real
from typing import Any

import numpy as np

from geolab.exceptions import InputError

RHO = 648000 / math.pi
"""ρ″, the seconds of arc in one radian."""

_HOW = "write it like 36°30′15″ or 40.5602 gon, or use gl.deg, gl.gon, gl.arcsec or gl.rad"


def round_half_even(value: float, places: int = 0) -> float:
    """Round on the decimal digits, a final 5 going to the even neighbour.

    >>> round_half_even(0.1235, 3), round_half_even(0.1245, 3), round(0.1235, 3)
    (0.124, 0.124, 0.123)
    """
    if not math.isfinite(value):
        return float(value)
    digits = Decimal(f"{float(value):.15g}")  # the digits beyond are binary noise
    step = Decimal(1).scaleb(-places)
    return float(digits.quantize(step, ROUND_HALF_EVEN, Context(prec=700))) + 0.0


@total_ordering
@dataclass(frozen=True, eq=False, repr=False)
class Angle:
    """An angle; ``float()`` and ``.rad`` give radians. Make one with `angle` or `deg`.

    Angles add, subtract, scale and compare, and go into numpy's and sympy's functions.

    >>> angle("59°59′59.96″")
    60°00′00.0″
    >>> (angle("0°00′10″") - angle("359°59′50″")).signed().arcsec
    20.0
    """

    rad: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "rad", _number(self.rad, "an angle"))

    @property
    def arcsec(self) -> float:
        """The angle in seconds of arc, cleared of binary noise below 10⁻⁸″."""
        return round(self.rad * RHO, 8) + 0.0

    @property
    def deg(self) -> float:
        """The angle in decimal degrees."""
        return float(f"{math.degrees(self.rad):.15g}")

    @property
    def gon(self) -> float:
        """The angle in gons, 400 to the circle."""
        return float(f"{self.rad * 200 / math.pi:.15g}")

    def wrapped(self) -> Angle:
        """The same direction in 0° ≤ α < 360°."""
        turned = Angle(self.rad % math.tau)
        return Angle(0) if turned.arcsec == 1296000 else turned

    def signed(self) -> Angle:
        """The same direction within ±180°, as a difference of directions should be."""
        return Angle(math.remainder(self.rad, math.tau))

    def dms(self, places: int = 1) -> str:
        """Degrees, minutes and seconds, with `places` decimals of a second."""
        sign, minutes, seconds = _sixtieths(self.arcsec, places)
        return f"{sign}{minutes // 60}°{minutes % 60:02}′{seconds}″"

    def dm(self, places: int = 1) -> str:
        """Degrees and minutes, with `places` decimals of a minute."""
        sign, degrees, minutes = _sixtieths(self.arcsec / 60, places)
        return f"{sign}{degrees}°{minutes}′"

    def sin(self) -> float:
        """The sine; numpy calls this on an array of angles."""
        return math.sin(self.rad)

    def cos(self) -> float:
        """The cosine."""
        return math.cos(self.rad)

    def tan(self) -> float:
        """The tangent."""
        return math.tan(self.rad)

    def __repr__(self) -> str:
        return self.dms()

    def __format__(self, spec: str) -> str:
        if spec[-1:] in tuple("efgEFG"):
            raise InputError("say in which unit to print an angle: .deg, .arcsec, .rad or .dms(2)")
        return format(self.dms(), spec)

    def __float__(self) -> float:
        return self.rad

    def __hash__(self) -> int:
        return hash(self.arcsec)

    def __eq__(self, other: object) -> bool:
        return self.arcsec == other.arcsec if isinstance(other, Angle) else NotImplemented

    def __lt__(self, other: Any) -> bool:
        return self.arcsec < _term(other).arcsec

    def __neg__(self) -> Angle:
        return Angle(-self.rad)

    def __abs__(self) -> Angle:
        return Angle(abs(self.rad))

    def __add__(self, other: Any) -> Angle:
        if not isinstance(other, Angle | str | Real):
            return NotImplemented
        return Angle(self.rad + _term(other).rad)

    __radd__ = __add__

    def __sub__(self, other: Any) -> Angle:
        if not isinstance(other, Angle | str | Real):
            return NotImplemented
        return Angle(self.rad - _term(other).rad)

    def __rsub__(self, other: Any) -> Angle:
        return (-self).__add__(other)

    def __mul__(self, factor: Any) -> Angle:
        return Angle(self.rad * float(factor)) if isinstance(factor, Real) else NotImplemented

    __rmul__ = __mul__

    def __truediv__(self, other: Any) -> Any:
        if isinstance(other, Angle):
            return self.rad / other.rad
        return Angle(self.rad / float(other)) if isinstance(other, Real) else NotImplemented

    def __mod__(self, other: Any) -> Angle:
        return Angle(self.rad % _term(other).rad)

    def _sympy_(self) -> Any:
        import sympy

        # Whole degrees stay exact, so that cos(deg(60)) is 1/2 and deg(180) is π.
        degrees = self.deg
        return sympy.pi * int(degrees) / 180 if degrees.is_integer() else sympy.Float(self.rad)

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        # Arithmetic keeps angles as angles; any other function of numpy receives radians.
        kind = object if ufunc.__name__ in _ARITHMETIC else float
        return getattr(ufunc, method)(*(np.asarray(x).astype(kind) for x in inputs), **options)


_ARITHMETIC = {"add", "subtract", "multiply", "divide", "negative", "absolute", "remainder"}
_ARITHMETIC |= {"equal", "not_equal", "less", "less_equal", "greater", "greater_equal"}


def _term(other: Any) -> Angle:
    """The other side of a sum or comparison. Zero needs no unit, which lets sum() work."""
    return Angle(0) if isinstance(other, Real) and other == 0 else angle(other)


def _sixtieths(value: float, places: int) -> tuple[str, int, str]:
    """Sign, whole sixties and the rest; rounding comes first, so that 59.96 carries."""
    rounded = round_half_even(value, places)
    whole, rest = divmod(abs(rounded), 60)
    return "-" * (rounded < 0), int(whole), f"{rest:0{2 + places + (places > 0)}.{places}f}"


def _number(value: Any, what: str) -> float:
    try:
        number = math.nan if isinstance(value, Angle) else float(value)
    except (TypeError, ValueError):
        number = math.nan
    if not math.isfinite(number):
        raise InputError(f"{what} must be one finite number, not {value!r}")
    return number


def rad(value: float) -> Angle:
    """An angle given in radians."""
    return Angle(float(value) if isinstance(value, Angle) else value)


def deg(value: float) -> Angle:
    """An angle given in decimal degrees."""
    return Angle(math.radians(_number(value, "the degrees")))


def gon(value: float) -> Angle:
    """An angle given in gons, 400 to the circle."""
    return Angle(_number(value, "the gons") / 200 * math.pi)


def arcsec(value: float) -> Angle:
    """An angle given in seconds of arc."""
    return deg(_number(value, "the seconds") / 3600)


def mm(value: float) -> float:
    """Millimetres as metres: ``mm(5)`` is 0.005."""
    return value / 1000


def angle(
    value: Angle | str | float,
    minutes: str | float | None = None,
    seconds: str | float | None = None,
    *,
    unit: str | None = None,
) -> Angle:
    """Read an angle from text, or from degrees, minutes and seconds.

    A bare number is refused unless `unit` says what it is: "deg", "gon", "rad", "arcsec", or
    "packed" for a calculator's DDD.MMSS. Text that names its own unit keeps it.

    >>> angle("-0°30′"), angle("95°48,7'"), angle("174-37-57.2"), angle("50 gon")
    (-0°30′00.0″, 95°48′42.0″, 174°37′57.2″, 45°00′00.0″)
    >>> angle(36, 30, 15), angle("186.35355", unit="packed")
    (36°30′15.0″, 186°35′35.5″)
    """
    if unit not in (None, "packed", *_BARE):
        raise InputError(f"unknown unit of angles {unit!r}: use packed, {', '.join(_BARE)}")
    if minutes is not None or seconds is not None:
        return _read(" ".join(_digits(part) for part in (value, minutes or 0, seconds or 0)), None)
    return value if isinstance(value, Angle) else _read(_digits(value), unit)


def to_radians(value: Any, what: str = "the angle") -> float:
    """Radians from an `Angle` or text; a bare number is refused, in a message about `what`."""
    try:
        return angle(value).rad
    except InputError as error:
        raise InputError(f"{what}: {error}") from None


_BARE = {"deg": deg, "gon": gon, "rad": rad, "arcsec": arcsec}
_LOOKALIKES = {"−–—‐‑‒﹣－": "-", "º˚⁰∘^*": "°", "′’‘´`ʹʼ": "'", "″”“ʺ˝": '"', ",": ".", "ᵍ": "g"}
_PLAIN = {ord(odd): plain for odds, plain in _LOOKALIKES.items() for odd in odds}
_N = r"(\d+(?:\.\d*)?|\.\d+)"
_DEGREES = r"(?:°|deg(?:rees?)?|d|o|о|градус(?:а|ов)?|(?:град|гр|г)(?=\.?\s*\d))\.?"
_MINUTES = r"(?:'|(?:arc)?min(?:utes?)?|мин(?:ут[аы]?)?|хв|(?(1)[mм]|(?!)))\.?"
_SECONDS = r'(?:"|(?:arc)?sec(?:onds?)?|s|сек(?:унд[аы]?)?|с)\.?'
_SEXAGESIMAL = [
    re.compile(rf"{_N}(?:\s*[-:]\s*|\s+){_N}(?:(?:\s*[-:]\s*|\s+){_N})?"),
    re.compile(rf"(?:{_N}\s*{_DEGREES}\s*)?(?:{_N}\s*{_MINUTES}\s*)?(?:{_N}\s*{_SECONDS})?"),
    re.compile(rf"{_N}\s*{_DEGREES}\s*{_N}(?:(?:\s*{_MINUTES}\s*|\s+){_N})?"),
    re.compile(r"(\d+)\.(\d\d)\.(\d\d(?:\.\d+)?)"),
]
_CENTESIMAL = re.compile(rf"(\d+)\s*g\s*(\d\d?)\s*c(?:\s*{_N}\s*cc)?")
_GONS = {"g": 1, "gon": 1, "gons": 1, "grad": 1, "гон": 1, "mgon": 1e-3, "мгон": 1e-3, "cc": 1e-4}
_RADIANS = {"rad": 1, "рад": 1, "mrad": 1e-3, "мрад": 1e-3}


def _digits(value: object) -> str:
    if isinstance(value, float | np.floating):
        return np.format_float_positional(float(f"{value:.15g}"), trim="-")
    return str(value).strip()


def _read(text: str, unit: str | None) -> Angle:
    plain = text.lower().translate(_PLAIN).replace("''", '"')
    plain = re.sub(r"""(?<=\d)([°'"])(\.\d+)$""", r"\2\1", plain)  # 35″.5, as almanacs print it
    sign = -1 if plain.startswith("-") else 1
    plain = re.sub(r"^[-+]\s*", "", plain)
    if re.fullmatch(_N, plain):
        return sign * _bare(plain, unit, text)
    if match := re.fullmatch(rf"{_N}\s*([^\W\d]+)", plain):
        if match[2] in _GONS:
            return gon(sign * float(match[1]) * _GONS[match[2]])
        if match[2] in _RADIANS:
            return rad(sign * float(match[1]) * _RADIANS[match[2]])
    if match := _CENTESIMAL.fullmatch(plain):
        return gon(sign * (int(match[1]) + int(match[2]) / 100 + float(match[3] or 0) / 1e4))
    for pattern in _SEXAGESIMAL:
        if plain and (match := pattern.fullmatch(plain)):
            return sign * _sexagesimal(match.groups(), text)
    raise InputError(f"cannot read {text!r} as an angle; {_HOW}")


def _bare(digits: str, unit: str | None, text: str) -> Angle:
    if unit is None:
        raise InputError(f"{text} has no unit: degrees, gons, radians or packed DDD.MMSS? {_HOW}")
    if unit != "packed":
        return _BARE[unit](float(digits))
    degrees, _, rest = digits.partition(".")
    rest = rest.ljust(4, "0")
    return _sexagesimal((degrees or "0", rest[:2], f"{rest[2:4]}.{rest[4:]}"), text)


def _sexagesimal(fields: tuple[str | None, ...], text: str) -> Angle:
    parts = [float(field or 0) for field in fields]
    for i, name in ((1, "minutes"), (2, "seconds")):
        if parts[i] >= 60 and any(fields[:i]):
            raise InputError(f"{text!r} has {parts[i]:g} {name}; they must be below 60")
        if parts[i - 1] % 1 and any(parts[i:]):
            raise InputError(f"{text!r} has a fraction before its {name}; only the last part may")
    return deg(parts[0] + parts[1] / 60 + parts[2] / 3600)
