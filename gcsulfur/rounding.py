"""Rounding for display, as ASTM E29 section 6 asks: in one step, a tie going to the even digit."""

from decimal import ROUND_HALF_EVEN, Context, Decimal

from gcsulfur.errors import InputError
from gcsulfur.words import marked as _

# Wide enough to write any float out in full.
_CONTEXT = Context(prec=800, rounding=ROUND_HALF_EVEN)


def to_decimal(value: float | Decimal) -> Decimal:
    """The decimal number that a float stands for.

    Fourteen figures keep everything measured and drop the dust of binary arithmetic, so that 0.1 + 0.35 is a tie.
    """
    number = value if isinstance(value, Decimal) else Decimal(format(value, ".14g"))
    if not number.is_finite():
        raise InputError(_("{value} is not a finite number, so it cannot be rounded.", value=value))
    return number


def round_to_place(value: float | Decimal, decimals: int) -> Decimal:
    """Round to `decimals` places after the point; −1 rounds to tens."""
    rounded = to_decimal(value).quantize(Decimal(1).scaleb(-decimals), context=_CONTEXT)
    return rounded if rounded else rounded.copy_abs()


def round_significant(value: float | Decimal, digits: int = 3) -> Decimal:
    """Round to `digits` significant figures, keeping trailing zeros. Zero has no figures and stays 0."""
    if digits < 1:
        raise InputError(_("A number needs at least one significant figure, not {digits}.", digits=digits))
    number = to_decimal(value)
    if not number:
        return Decimal(0)
    rounded = round_to_place(number, digits - 1 - number.adjusted())
    # 0.09996 carries into 0.1000, which has one figure too many.
    return round_to_place(rounded, digits - 1 - rounded.adjusted())


def format_to_place(value: float | Decimal, decimals: int) -> str:
    """45.45 to one place is "45.4"."""
    return format(round_to_place(value, decimals), "f")


def format_significant(value: float | Decimal, digits: int = 3) -> str:
    """101.123 is "101" and 0.09996 is "0.100". Never in exponent form."""
    return format(round_significant(value, digits), "f")


def format_with_uncertainty(value: float, uncertainty: float, digits: int = 3) -> tuple[str, str]:
    """A result and its uncertainty, ending at the same place.

    The result has at most `digits` figures and the uncertainty at most two (GUM 7.2.6). Where the uncertainty would
    vanish at that place, both are carried to its first figure.
    """
    if uncertainty < 0:
        raise InputError(_("An uncertainty cannot be negative ({uncertainty}).", uncertainty=uncertainty))
    decimals = [_last_place(number, count) for number, count in ((value, digits), (uncertainty, 2)) if number]
    place = min(decimals, default=0)
    if uncertainty:
        place = max(place, _last_place(uncertainty, 1))
    return format_to_place(value, place), format_to_place(uncertainty, place)


def _last_place(value: float, digits: int) -> int:
    return digits - 1 - round_significant(value, digits).adjusted()
