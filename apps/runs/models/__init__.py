from apps.runs.models.evaluation import Evaluation
from apps.runs.models.injection import Injection, Vial
from apps.runs.models.result import Deviation, Result
from apps.runs.models.run import Run, Verdict

__all__ = ["Deviation", "Evaluation", "Injection", "Result", "Run", "Verdict", "Vial"]
