from django.contrib.auth.hashers import check_password, make_password

from labsys.settings import PASSWORD_HASHERS


def test_passwords_are_stored_with_argon2id_and_a_wrong_one_is_refused(settings):
    settings.PASSWORD_HASHERS = PASSWORD_HASHERS
    stored = make_password("a long password")
    assert stored.startswith("argon2$argon2id$v=19$m=19456,t=2,p=1$")
    assert [check_password(typed, stored) for typed in ("a long password", "another")] == [True, False]
