"""Automata, as the harness finds them."""

from tropcheck.families import Family
from tropcheck.families.automata import features, generators
from tropcheck.families.automata.relations import relations
from tropcheck.families.automata.restrictions import admits, binding
from tropcheck.families.automata.shrinking import networks, order, programs, queries
from tropcheck.families.systems.shrinking import rows

FAMILY = Family(
    generators={"reach": (generators.reach, 24), "query": (generators.query, 20)},
    admits=admits,
    binding=binding,
    feature_names=features.NAMES,
    features=features.features,
    relations=relations,
    size=order.size,
    tiers=(
        (networks.drop_processes, networks.drop_edges, networks.drop_unused, rows.drop_extras),
        (programs.lower_unit, programs.in_units(queries.simplify_query)),
        (
            networks.contract_edges,
            networks.open_loops,
            networks.loosen_syncs,
            programs.drop_variables,
        ),
        (
            *map(programs.in_units, (programs.simplify_parts, programs.lower_constants)),
            programs.merge_clocks,
        ),
    ),
    tidying=(networks.tidy,),
    is_valid=order.is_valid,
)
