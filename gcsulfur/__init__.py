"""The science of trace sulfur by gas chromatography, with no web framework and no database."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from gcsulfur.evaluation import Evaluation
    from gcsulfur.run import Run

# Raised whenever the same peaks could give different results or checks.
ALGORITHM = "2"


def evaluate(run: "Run") -> "Evaluation":
    """Compute a run's results and checks. `gcsulfur.runfile` makes the run."""
    from gcsulfur.evaluation import Evaluation  # Here, so that importing any small part of the package stays quick.

    return Evaluation.of(run)
