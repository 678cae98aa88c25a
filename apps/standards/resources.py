from apps.core.web import Column, RecordOutput, Resource, register
from apps.standards.models import Standard


class StandardOutput(RecordOutput):
    class Meta:
        model = Standard
        fields = ["code", "name"]


register(Resource(path="standards", model=Standard, output=StandardOutput, columns=[Column("code")]))
