from apps.methods.serializers.compounds import CompoundEditInput, CompoundOutput, NewCompoundInput
from apps.methods.serializers.fields import compound_field
from apps.methods.serializers.outputs import MethodListOutput, MethodVersionOutput, MethodVersionSummaryOutput
from apps.methods.serializers.versions import MethodRevisionInput, NewMethodVersionInput

__all__ = [
    "CompoundEditInput",
    "CompoundOutput",
    "MethodListOutput",
    "MethodRevisionInput",
    "MethodVersionOutput",
    "MethodVersionSummaryOutput",
    "NewCompoundInput",
    "NewMethodVersionInput",
    "compound_field",
]
