"""Eight policies over ten years on a full survey year: ``python -m tests.benchmarks.macromicro``.

The peer is the same link in plain pandas, without intervals. It needs SAMKIT_DATA.
"""

import os
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl

from samkit import Project
from samkit.macro.micro.link import Link
from samkit.pipeline import quiet
from samkit.pipeline.simulation.pool import Inputs
from samkit.warehouse.store import reading
from tests.benchmarks.measure import best_time, in_fresh_process, print_markdown

HOUSEHOLDS = "[models.macromicro.households]\n"


def prepare(folder, copies):
    with reading(folder) as warehouse:
        inputs = Inputs(folder, warehouse, quiet)
        pool, economy = inputs.pool, inputs.economy
    policies = [{}, *(dict.fromkeys(names, 1.1) for names in inputs.settings.shocks.values())]
    base = {name: economy.history.at(name, economy.base_year) for name in inputs.equation.links}
    # Each copy spends a little more, so that sorting meets no ties.
    more = [pl.col.spending * (1 + copy / 1000) for copy in range(copies)]
    households = pl.concat(map(pool.households.with_columns, more))
    return (inputs.equation, pool.fit, households, base), economy.outlooks(policies, 10, 6)


def with_samkit(parts, outlooks):
    link = Link(*parts)
    return [effect.policy for outlook in outlooks for effect in link.effects(outlook)]


def with_pandas(parts, outlooks):
    equation, fit, households, base = parts
    frame = pd.DataFrame({column.name: column.to_numpy() for column in households})
    frame["people"] = frame.weight * frame.persons

    def index(links):
        terms = zip(fit.coefficients[1:], equation.terms, strict=True)
        return sum(b * frame.eval(term.text, resolvers=[links]) for b, term in terms)

    def gini(part):
        share = (part.people * part.after).cumsum() / (part.people * part.after).sum()
        return 1 - (part.people * (share + share.shift(fill_value=0))).sum() / part.people.sum()

    ginis, before = [], index(base)
    for outlook in outlooks:
        for year in range(10):
            change = index({name: outlook.policy[name][year] for name in base}) - before
            ranked = frame.assign(after=frame.spending * np.exp(change)).sort_values("after")
            ginis += [gini(ranked), *(gini(ranked[ranked.area == a]) for a in ("urban", "rural"))]
    return ginis


def measure(work, folder, copies):
    parts, outlooks = prepare(folder, copies)
    return parts[2].height, best_time(lambda: work(parts, outlooks), repeats=3, budget=4)


def command(folder):
    return best_time(lambda: Project(folder).simulate(model="macromicro").height, repeats=1).seconds


def rows(folder):
    runs = [("pandas", with_pandas, 1), *(("samkit", with_samkit, n) for n in (1, 4, 16))]
    found = [in_fresh_process(measure, work, folder, copies) for _, work, copies in runs]
    peer, ours = (usage.result[1] for usage in found[:2])
    np.testing.assert_allclose(ours.result, peer.result, rtol=1e-9)
    for (name, *_), (_, peak, (count, (seconds, _))) in zip(runs, found, strict=True):
        ratio = f"{seconds / ours.seconds:.1f}"
        yield f"The link, {name}", f"{count:,}", f"{seconds:.2f}", ratio, f"{peak:,.0f}"
    _, peak, seconds = in_fresh_process(command, folder)
    yield "The whole command", "420,786 pooled", f"{seconds:.2f}", "", f"{peak:,.0f}"


def main():
    pooled = Path(os.environ["SAMKIT_DATA"]).resolve() / "heis" / "households_1389_1399.parquet"
    with tempfile.TemporaryDirectory() as name:
        project = Project.init(name, "iran-1390")
        file = project.folder / "samkit.toml"
        named = f"{HOUSEHOLDS}file = '{pooled}'\n"
        file.write_text(file.read_text("utf-8").replace(HOUSEHOLDS, named), "utf-8")
        project.build()
        columns = ["Run", "Households", "CPU, s", "CPU / samkit's", "Peak, MB"]
        print_markdown(columns, rows(project.folder))


if __name__ == "__main__":
    main()
