from apps.core.web import Column, RecordOutput, Resource, register
from apps.instruments.models import Instrument


class InstrumentOutput(RecordOutput):
    class Meta:
        model = Instrument
        fields = ["code", "name"]


register(Resource(path="instruments", model=Instrument, output=InstrumentOutput, columns=[Column("code")]))
