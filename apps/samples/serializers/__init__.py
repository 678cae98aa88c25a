from apps.samples.serializers.samples import SampleOutput

__all__ = ["SampleOutput"]
