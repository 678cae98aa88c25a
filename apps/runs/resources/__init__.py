from apps.runs.resources import elsewhere, injections, results, runs

__all__ = ["elsewhere", "injections", "results", "runs"]
