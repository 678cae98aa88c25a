"""Keeps the compound list holding every compound that gcsulfur knows, on a first start and after an upgrade."""

from typing import Any

from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor

from apps.methods.models import Compound
from gcsulfur.compounds import COMPOUNDS


def after_migrate(**_signal: Any) -> None:
    # An older backup is first loaded into its own schema, which today's models may not fit.
    executor = MigrationExecutor(connection)
    if not executor.migration_plan(executor.loader.graph.leaf_nodes()):
        list_built_in_compounds()


@transaction.atomic
def list_built_in_compounds() -> None:
    listed = {compound.code: compound for compound in Compound.objects.all()}
    for known in COMPOUNDS:
        compound = listed.get(known.code) or Compound(code=known.code)
        if compound.built_in and compound.definition == known:
            continue
        compound.name, compound.formula, compound.cas = known.name, known.formula, known.cas
        compound.synonyms, compound.built_in = list(known.synonyms), True
        compound.save()
