from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from apps.core.models import Record
from apps.core.models.record import PAGE_PATHS
from apps.core.web.fields import Input, Moment


class SearchInput(Input):
    q = serializers.CharField(label=_("Search for"), max_length=200, required=False, allow_blank=True)


class MentionOutput(serializers.Serializer):
    """A record of any kind. All of it is at `/api/v1/{resource}/{id}/`."""

    resource = serializers.SerializerMethodField()
    id = serializers.IntegerField()
    name = serializers.CharField(source="__str__")
    page = serializers.CharField(source="get_absolute_url")

    def get_resource(self, record: Record) -> str:
        return PAGE_PATHS[record.record_kind()]


class SearchGroupOutput(serializers.Serializer):
    resource = serializers.CharField(source="resource.path")
    results = MentionOutput(source="records", many=True)
    has_more = serializers.BooleanField(help_text="The rest are at `/api/v1/{resource}/?search=`.")


class SearchOutput(serializers.Serializer):
    q = serializers.CharField()
    exact = MentionOutput(allow_null=True, help_text="The one record with this number or code; then `groups` is empty.")
    groups = SearchGroupOutput(many=True)


class HomeItemOutput(serializers.Serializer):
    record = MentionOutput()
    name = serializers.CharField()
    detail = serializers.CharField()
    state = serializers.CharField()
    tone = serializers.CharField(help_text="good, bad, warn, busy, note or quiet.")


class HomeCardOutput(serializers.Serializer):
    key = serializers.CharField()
    title = serializers.CharField()
    items = HomeItemOutput(many=True, help_text="The most pressing first.")
    has_more = serializers.BooleanField()


class ChecklistStepOutput(serializers.Serializer):
    key = serializers.CharField()
    title = serializers.CharField()
    help = serializers.CharField()
    done = serializers.BooleanField()
    ready = serializers.BooleanField(help_text="The steps that it needs are done.")
    roles = serializers.ListField(source="button.roles", child=serializers.CharField())


class TurnaroundOutput(serializers.Serializer):
    """From receipt to approval, for the 100 samples reported last."""

    samples = serializers.IntegerField()
    since = Moment()
    median_hours = serializers.FloatField()
    nine_in_ten_hours = serializers.FloatField()
    with_due_date = serializers.IntegerField()
    by_due_date = serializers.IntegerField()
    with_holding_time = serializers.IntegerField()
    within_holding_time = serializers.IntegerField()


class HomeOutput(serializers.Serializer):
    checklist = ChecklistStepOutput(many=True, help_text="Empty once the first certificate is issued.")
    cards = HomeCardOutput(many=True, help_text="Those for the user's roles.")
    turnaround = TurnaroundOutput(allow_null=True)
