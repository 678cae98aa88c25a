"""An empty SQLite database gets its tables straight from the models, which must be what the migrations would give."""

_DESCRIBE = """
from django.core.management import call_command
from django.db import connection
from labsys import database
%s
assert database.is_migrated()
with connection.cursor() as cursor:
    for table in sorted(connection.introspection.table_names()):
        columns = connection.introspection.get_table_description(cursor, table)
        rules = connection.introspection.get_constraints(cursor, table).values()
        print(table, sorted((c.name, c.type_code, c.null_ok) for c in columns))
        print(sorted(str([r["columns"], r["unique"], r["foreign_key"], r["check"]]) for r in rules))
print(sorted(database.applied_migrations()))
"""


def test_a_new_database_is_what_the_migrations_give(new_installation):
    direct = new_installation().shell(_DESCRIBE % "database.migrate()").splitlines()
    replayed = new_installation().shell(_DESCRIBE % "call_command('migrate', verbosity=0)").splitlines()
    assert direct == replayed and len(direct) > 100
