"""The tables of the General Assembly analysis."""

from itertools import product

import numpy as np

from hetcov_report.document import Column, Table, columns_of
from hetcov_report.estimates import estimate
from hetcov_report.files import Floats
from hetcov_report.unga.results import Assembly

_SHARE = ".3f"


def networks_table(assembly: Assembly) -> Table:
    columns = [Column(name, sizes) for name, sizes in assembly.sizes.items()]
    imputed = Column("gdp_imputed", assembly.gdp_imputed.sum(axis=1))
    year = Column("year", np.array(assembly.years))
    return Table("networks", "The size of each year’s network.", [year, *columns, imputed])


def stability_table(assembly: Assembly, k: int) -> Table:
    """A column per method, each followed at K = 3 by the paper's values where it has them."""
    columns = [Column("years", [*assembly.year_pairs, "mean"])]
    for method, ours, published in zip(
        assembly.methods,
        assembly.stability[assembly.k_index(k)],
        assembly.published_stability,
        strict=True,
    ):
        columns.append(Column(method, np.append(ours, _mean(ours)), _SHARE))
        if k == 3 and np.isfinite(published).any():
            columns.append(
                Column(f"{method} (paper)", np.append(published, _mean(published)), _SHARE)
            )
    caption = f"ARI between consecutive years at K = {k}."
    return Table(f"stability-k{k}", caption, columns, unfolded=k == assembly.main_k)


def groups_table(assembly: Assembly) -> Table:
    keys = product(assembly.ks, assembly.methods, assembly.years, assembly.groups)
    affiliation = assembly.affiliation.reshape(assembly.lcp.size, len(assembly.references))
    columns = [
        *columns_of(list(keys), dict.fromkeys(("K", "method", "year", "group"), "")),
        Column("lcp", assembly.lcp.ravel(), _SHARE),
        *(
            Column(f"affiliation with {name}", values, _SHARE)
            for name, values in zip(assembly.references, affiliation.T, strict=True)
        ),
    ]
    return Table("groups", "LCP and affiliation for every K and method.", columns)


def variance_table(assembly: Assembly, explained: Floats) -> Table:
    columns = [
        Column("method", assembly.methods),
        *(
            Column(f"K = {k}", x, _SHARE)
            for k, x in zip(assembly.ks, _mean(explained), strict=True)
        ),
    ]
    caption = "Share of the ideal points’ variance that the clusters explain, averaged over years."
    return Table("variance-explained", caption, columns, unfolded=True)


def members_table(assembly: Assembly, k: int) -> Table:
    names = ["", *assembly.bloc_names]
    columns = [
        Column(str(year), [names[bloc] for bloc in blocs])
        for year, blocs in zip(assembly.years, assembly.blocs(k), strict=True)
    ]
    caption = f"Every country’s bloc under {assembly.main_method} at K = {k}."
    return Table(f"blocs-k{k}", caption, [Column("country", assembly.countries), *columns])


def anchors_table(assembly: Assembly) -> Table:
    rows = [
        (k, method, ", ".join(map(str, np.compress(together, assembly.years))))
        for k, by_method in zip(assembly.ks, assembly.anchors_together, strict=True)
        for method, together in zip(assembly.methods, by_method, strict=True)
        if together.any()
    ]
    caption = "Years in which two anchor countries share a cluster."
    return Table("anchors", caption, columns_of(rows, dict.fromkeys(("K", "method", "years"), "")))


def messages_table(assembly: Assembly) -> Table:
    columns = [Column("note", assembly.messages)]
    return Table("notes", "What was done where data were missing.", columns, unfolded=True)


def _mean(values: Floats) -> Floats:
    return estimate(values, np.isfinite(values), axis=-1).mean
