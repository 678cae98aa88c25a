import pytest

from apps.certificates.models import Certificate
from gcsulfur.evidence import verify
from gcsulfur.methods import METHODS
from tests.fixtures.certificates import bundle_bytes, members_of, printed, zipped

pytestmark = pytest.mark.processes


def test_every_demo_bundle_verifies_and_fails_once_a_member_is_altered(demo_lab):
    certificates = list(Certificate.objects.order_by("pk"))
    assert {certificate.method for certificate in certificates} == set(METHODS)
    for turn, certificate in enumerate(certificates):
        checked = verify(bundle_bytes(certificate))
        assert (checked.changed, checked.differing) == ([], []), certificate
        assert "made from simulated data" in printed(certificate)
        members = members_of(certificate)
        name = list(members)[turn % len(members)]
        assert name in verify(zipped({**members, name: members[name] + b" "})).changed[0]
