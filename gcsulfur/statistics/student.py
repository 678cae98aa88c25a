"""Student's t."""

from gcsulfur.errors import InputError
from gcsulfur.words import marked as _


def t_quantile(probability: float, degrees_of_freedom: float) -> float:
    """The one-sided critical value: 0.99 for a detection limit, 0.975 for a two-sided 95 % interval."""
    if not 0 < probability < 1:
        raise InputError(_("A probability lies between 0 and 1, not {probability}.", probability=probability))
    if not degrees_of_freedom > 0:
        raise InputError(
            _(
                "Student's t needs more than zero degrees of freedom, not {degrees_of_freedom}.",
                degrees_of_freedom=degrees_of_freedom,
            )
        )
    from scipy.special import stdtrit  # Slow to import, and most commands never come here.

    return float(stdtrit(degrees_of_freedom, probability))
