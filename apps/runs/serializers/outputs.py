from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from apps.accounts.models import User
from apps.accounts.serializers import SignatureOutput
from apps.chromatograms.serializers import RefusedFileOutput, UploadOutput
from apps.core.resources import JobOutput
from apps.core.web import RecordOutput, Ref, document_field
from apps.runs import pairing, queries
from apps.runs.models import Deviation, Evaluation, Injection, Result, Run, Vial
from gcsulfur import results


def _number(**options: Any) -> serializers.FloatField:
    return serializers.FloatField(allow_null=True, **options)


def _texts(**options: Any) -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField(), **options)


class CheckOutput(serializers.Serializer):
    rule = serializers.CharField()
    title = serializers.CharField()
    status = serializers.ChoiceField(["pass", "warn", "fail", "skipped"])
    scope = serializers.ChoiceField(["run", "sample"])
    value = _number()
    limit = serializers.JSONField(allow_null=True, help_text="A number, or [low, high].")
    limit_text = serializers.CharField(allow_blank=True)
    unit = serializers.CharField(allow_blank=True)
    clause = serializers.CharField(allow_blank=True)
    message = serializers.CharField()
    sample = serializers.CharField(required=False)
    standard = serializers.CharField(required=False)
    compound = serializers.CharField(required=False)
    analysis = serializers.IntegerField(required=False)
    vial = serializers.CharField(required=False)
    recovery_pct = serializers.FloatField(required=False)


class _Figure(serializers.Serializer):
    expanded_uncertainty = _number(help_text="About 95 %.")
    uncertainty_missing = _texts(
        help_text="Terms that are not known; while there are any, the uncertainty is too small."
    )
    reporting_limit = _number()
    flags = _texts()


class ComponentResultOutput(_Figure):
    name = serializers.CharField()
    value = _number(help_text="Null when not detected. Also given below the reporting limit, with that flag.")
    unit = serializers.CharField()
    ppmv = _number()
    mg_m3 = _number()
    rt_min = _number()
    detection_limit = _number()


class TotalSulfurOutput(_Figure):
    ppmv = _number()
    mg_m3 = _number()
    gr_100scf = _number()
    unknown_ppmv = _number()


class DeviationOutput(serializers.ModelSerializer):
    class Meta:
        model = Deviation
        fields = ["rule", "title", "clause", "message", "reason"]


class ResultSummaryOutput(RecordOutput):
    method = serializers.CharField(source="run.method")
    components = serializers.DictField(child=ComponentResultOutput(), source="summary.components")
    unknowns = ComponentResultOutput(many=True, source="summary.unknowns")
    total_sulfur = serializers.SerializerMethodField()

    class Meta:
        model = Result
        fields = [
            *("sample", "run", "method", "status", "verdict", "analysed_at", "evaluation"),
            *("components", "unknowns", "total_sulfur", "self_approved", "reason"),
        ]

    @extend_schema_field(TotalSulfurOutput(allow_null=True))
    def get_total_sulfur(self, result: Result) -> Any:
        return TotalSulfurOutput(result.summary["total_sulfur"]).data if result.run.definition.reports_total else None


class ResultOutput(ResultSummaryOutput):
    checks = CheckOutput(many=True)
    deviations = DeviationOutput(many=True)
    signature = SignatureOutput(allow_null=True)

    class Meta:
        model = Result
        fields = [*ResultSummaryOutput.Meta.fields, "checks", "deviations", "submitted_by", "signature"]


class InjectionOutput(RecordOutput):
    vial = serializers.CharField(source="vial.name", allow_null=True)
    file = serializers.CharField(source="chromatogram.name", allow_null=True)

    class Meta:
        model = Injection
        fields = [
            *("run", "position", "role", "sample", "standard", "vial", *Injection.AMOUNTS),
            *("chromatogram", "file", "reading", "at", "matched", "confirmed", "excluded", "removed"),
        ]


class VialOutput(serializers.ModelSerializer):
    class Meta:
        model = Vial
        fields = ["name", *Vial.MEASURES]


class RunSummaryOutput(RecordOutput):
    class Meta:
        model = Run
        fields = [
            *("number", "method", "method_version", "instrument", "status", "verdict", "evaluation"),
            *("analyst", "started_at", "submitted_by", "submitted_at"),
        ]


class RunCertificateOutput(serializers.Serializer):
    """One that was issued from the run, in the order of issue. `certificates/{id}/` gives the rest."""

    id = serializers.IntegerField()
    number = serializers.CharField()
    client = serializers.CharField(source="client.code")
    status = serializers.CharField()


class RunOutput(RunSummaryOutput):
    evaluation_hash = serializers.CharField(source="evaluation.content_hash", allow_null=True)
    worked_on_by = Ref(User, source="workers", many=True, read_only=True)
    injections = InjectionOutput(many=True, source="sequence_shown")
    vials = VialOutput(many=True)
    refused_files = RefusedFileOutput(many=True, help_text="Of the last upload.")
    unmatched_chromatograms = serializers.SerializerMethodField()
    job = serializers.SerializerMethodField()
    warnings = serializers.SerializerMethodField()
    results = serializers.SerializerMethodField()
    checks = serializers.SerializerMethodField()
    certificates = serializers.SerializerMethodField()

    class Meta:
        model = Run
        fields = [
            *RunSummaryOutput.Meta.fields,
            *("evaluation_hash", "job", "problem", "warnings", "sent_back_for", "note", "worked_on_by"),
            *("calibration", "pressure_kpa", "temperature_c"),
            *("injections", "vials", "refused_files", "unmatched_chromatograms", "results", "checks", "certificates"),
        ]

    def get_unmatched_chromatograms(self, run: Run) -> list[int]:
        return list(pairing.loose_files(run).values_list("pk", flat=True))

    @extend_schema_field(JobOutput(allow_null=True))
    def get_job(self, run: Run) -> Any:
        job = queries.latest_job(run)
        return JobOutput(job).data if job else None

    @extend_schema_field(RunCertificateOutput(many=True))
    def get_certificates(self, run: Run) -> Any:
        issued = run.certificates.select_related("client", "withdrawal", "replaced_by").order_by("pk")
        return RunCertificateOutput(issued.defer("content_text", "replaced_by__content_text"), many=True).data

    def get_warnings(self, run: Run) -> list[str]:
        return queries.sequence_warnings(run, run.sequence_shown)

    @extend_schema_field(ResultSummaryOutput(many=True))
    def get_results(self, run: Run) -> Any:
        return ResultSummaryOutput(queries.standing_results(run) if run.shows_evaluation else [], many=True).data

    @extend_schema_field(CheckOutput(many=True))
    def get_checks(self, run: Run) -> Any:
        checks = run.evaluation.result["checks"] if run.evaluation and run.shows_evaluation else []
        return CheckOutput(checks, many=True).data


class RunUploadOutput(serializers.Serializer):
    accepted = UploadOutput(many=True)
    refused = RefusedFileOutput(many=True)
    run = RunOutput()


class QueuedRunOutput(RunSummaryOutput):
    urgent = serializers.BooleanField()
    due_on = serializers.DateField(allow_null=True)
    sample_count = serializers.IntegerField()

    class Meta:
        model = Run
        fields = [*RunSummaryOutput.Meta.fields, "urgent", "due_on", "sample_count"]


class ReviewQueueOutput(serializers.Serializer):
    results = QueuedRunOutput(many=True)


class EvaluationSummaryOutput(RecordOutput):
    class Meta:
        model = Evaluation
        fields = ["run", "version", "verdict", "algorithm", "content_hash", "method_version", "calibration"]


class EvaluationOutput(EvaluationSummaryOutput):
    document = serializers.DictField(help_text="The run file, with peaks inline; `labsys evaluate` reads it.")
    result = document_field(results.Result, help_text="As `labsys evaluate --json` gives it.")

    class Meta:
        model = Evaluation
        fields = [*EvaluationSummaryOutput.Meta.fields, "standards", "document", "result"]


class WorkingStepOutput(serializers.Serializer):
    title = serializers.CharField()
    formula = serializers.CharField(allow_blank=True)
    numbers = serializers.CharField(allow_blank=True)
    value = _number()
    unit = serializers.CharField(allow_blank=True)
    clause = serializers.CharField(allow_blank=True)
    links = serializers.ListField(child=serializers.DictField(child=serializers.CharField()))


class WorkingOutput(serializers.Serializer):
    title = serializers.CharField()
    statement = serializers.CharField()
    value = _number()
    unit = serializers.CharField(allow_blank=True)
    notes = _texts()
    steps = WorkingStepOutput(many=True)
    uncertainty = document_field(results.Budget, allow_null=True, help_text="The budget, term by term.")


class ApparatusOutput(serializers.Serializer):
    standard_ppmv = serializers.FloatField()
    vial_ml = serializers.FloatField()
    loop_ml = serializers.FloatField()
