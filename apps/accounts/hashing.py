from django.contrib.auth.hashers import Argon2PasswordHasher


class PasswordHasher(Argon2PasswordHasher):
    """Argon2id at the cost that OWASP's Password Storage Cheat Sheet gives. Django's own takes 100 MiB a check."""

    memory_cost = 19 * 1024
    time_cost = 2
    parallelism = 1
