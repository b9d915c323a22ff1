"""The figures in the README and docs/results.md are those of the published tables.

After `make publish`, a failure here prints the words that the page should now have.
"""

import re
from pathlib import Path

import pandas as pd
import pytest

ROOT = Path(__file__).parents[1]
# Percentages that are definitions, or the paper's own.
NOT_MEASURED = (
    "to 0.05%",
    "20% better fuel efficiency saves about 4.2%",
    "10% shorter save about 9%",
)


def table(suite, name, query=None):
    path = ROOT / "results" / suite / ("runs.csv" if name == "runs" else f"tables/{name}.csv")
    frame = pd.read_csv(path)
    return frame.query(query) if query else frame


def span(shares, digits=0):
    return f"{100 * shares.min():.{digits}f} to {shares.max():.{digits}%}".replace("-0.0 ", "0.0 ")


def proven_gaps(proofs, digits):
    means, worst = proofs.mean_proven_gap, proofs.worst_proven_gap.max()
    typical = f"A gap of {means.median():.{digits}%}"
    return f"{typical} | {means.max():.{digits}%}, and {worst:.{digits}%} at one level"


def headlines():
    auto, highs = table("optima", "optima").to_dict("records")
    yield (
        f"{auto['optima_found']} optima found, where plain HiGHS finds {highs['optima_found']} | "
        f"{auto['worst_excess']:.1%} above the optimum"
    )
    complete = table("fronts", "proofs", "method == 'exact-dp, complete'")
    ended = complete.seconds[complete.proven == 1]
    yield (
        f"The complete front in {complete.seconds.median():.0f} s | "
        f"{ended.max():.0f} s, and {len(complete) - len(ended)} unfinished"
    )
    levels = table("fronts", "proofs", "method == 'exact-dp, ten levels' and proven == 1")
    yield f"{len(levels)} instances | `exact-dp`"
    yield f"optimal in {levels.seconds.median():.1f} s | {levels.seconds.max():.0f} s"
    yield proven_gaps(table("middle", "proofs"), 1)
    yield proven_gaps(table("dense", "proofs"), 2)
    day = table("held-out", "proofs", "~instance.str.endswith('duties')")
    mixed = table("held-out", "proofs", "instance.str.endswith('duties')")
    yield f"{len(day)} held-out instances"
    yield proven_gaps(day, 1)
    yield proven_gaps(table("duties", "proofs", "instance.str.endswith('duties')"), 1)
    [huge] = table("scale", "proofs", "instance == 'case-study-p18000-s1'").itertuples()
    yield (
        f"in {huge.seconds:.0f} s, and a gap of {huge.mean_proven_gap:.2%} | "
        f"{huge.worst_proven_gap:.2%}"
    )
    [best] = table("full", "ranks", "group == 'all' and method == 'mag-plus'").itertuples()
    worst = table("full", "summary", "method == 'mag-plus'").worst_gap.max()
    yield (
        f"{best.median_gap:.1%} at the levels, and {best.median_untold_gap:.1%} between them | "
        f"{best.worst_gap:.1%}, and {worst:.0%} at one level"
    )
    yield f"up to {day.top_fuel_gap.max():.0%} above its bound"
    yield f"With mixed duties it was up to {mixed.top_fuel_gap.max():.0%}"
    yield f"up to {mixed.service_points_short.max():.0f} points under its bound"
    untold = table("middle", "gaps", "method == 'auto'")
    mean, worst = untold[["mean_untold_gap", "worst_untold_gap"]].max()
    yield f"up to {mean:.0%} on average, and {worst:.0%}"


def the_paper():
    proven = table("figure2", "summary").groupby("method").proven_levels
    yield "`exact-paper` proves {}, {} and {} levels".format(*proven.get_group("exact-paper"))
    yield f"`exact` proves {proven.sum()['exact']} of those 30 levels"
    gaps = table("paper", "gaps", "method == 'mag' and instance.str.startswith('figure2')")
    is_low = gaps.filter(like="level_").replace(float("inf"), 0).idxmax(axis=1) <= "level_0.3"
    yield f"On {is_low.sum()} of {len(gaps)} small instances"
    yield f"On {(gaps.level_1 == float('inf')).sum()}, the median run never"
    runs = table("paper", "runs", "instance == 'case-study-s1'").groupby("method")
    small = table("paper", "summary", "method == 'mag' and instance.str.startswith('figure2')")
    yield f"{small.seconds.max():.2f} s or less, and {runs.seconds.median()['mag']:.0f} s"
    for method in "mag", "nearest RDC":
        own = runs.get_group(method)
        yield f"{span(own.highest_service)}, on {1 + own.mean_gap.median():.0f} times"
    savings = table("scale", "savings", "method == 'decomposition'").groupby("scenario")
    fuel, distance = savings.get_group("fuel use x 0.8"), savings.get_group("DC distances x 0.9")
    [everywhere] = {f"{saving:.1%}" for saving in fuel.saving}
    yield f"saves {everywhere} at every level"
    yield f"{span(distance.saving, 1)}, and provably at most {distance.saving_high.max():.1%}"
    estimates = pd.concat(
        table(suite, "savings", "method == 'mag'") for suite in ("scale", "paper")
    )
    for _, own in estimates.groupby("scenario"):
        yield f"`mag`'s estimates run from {span(own.saving)}"
    levels = table("paper", "gaps", "instance.str.startswith('figure2')").groupby("method")
    for row in table("paper", "ranks", "group == 'figure2'").itertuples():
        low = levels.get_group(row.method)["level_0.1"]
        yield (
            f"| `{row.method}` | {row.median_ratio:.3f} | {row.median_gap:.0%} | "
            f"{low.median():.0%} | {low.max():,.0%} |"
        )


def other_networks():
    for row in table("optima", "optima").to_dict("records"):
        yield (
            f"| {row['optima_found']} | {row['proven_to_0.05%']} | {row['worst_excess']:.1%} | "
            f"{row['contradicted']} |"
        )
    plans = table("optima", "plans")
    only_highs = (plans.highs_proven_gap <= 0.0005) & (plans.auto_proven_gap > 0.0005)
    yield f"HiGHS proves {only_highs.sum()} that `auto` does not"
    plans = table("shapes", "plans")
    for family, own in plans.groupby(plans.instance.str[:-3]):
        yield (
            f"| `{family}` | {own.auto_excess.max():.1%} | {own.highs_excess.max():.1%} | "
            f"{own.auto_proven_gap.max():.1%} |"
        )


def working_days():
    for row in table("day", "proofs", "method == 'auto'").itertuples():
        yield (
            f"| {row.worst_proven_gap:.1%} | {row.highest_service:.1%} | "
            f"{row.service_points_short:.2f} | {row.top_fuel_gap:.1%} |"
        )
    highs = table("day", "summary", "method == 'highs'")
    yield f"misses {highs.missed_levels.sum()} levels"
    yield f"its mean gap is at least {highs.mean_gap.min():.0%}"
    held_out = table("held-out", "proofs")
    for _, own in held_out.groupby(held_out.instance.str.replace(r"-[ps]\d+", "", regex=True)):
        yield (
            f"| {len(own)} | {own.worst_proven_gap.max():.1%} | "
            f"{own.service_points_short.max():.2f} | {own.top_fuel_gap.max():.0%} |"
        )
    mixed = table("duties", "proofs", "instance.str.endswith('duties')")
    for _, own in mixed.groupby(mixed.instance.str.contains("cost")):
        yield "".join(f"| {gap:.1%} " for gap in own.worst_proven_gap)
    yield f"at most {table('duties', 'summary').peak_mib.max():.0f} MiB"
    for _, own in table("one-lane", "savings").groupby("scenario"):
        top = own.dropna(subset="saving").iloc[-1]
        yield (
            f"| {top.base_top_service:.0%} | {top.top_service:.0%} | {top.level:g} | "
            f"{top.saving:.1%} | {top.base_trucks:,.0f} | {top.trucks:,.0f} |"
        )


def the_library():
    for row in table("full", "ranks", "group == 'all'").itertuples():
        yield (
            f"| `{row.method}` | {row.mean_rank:.1f} | {row.median_gap:.2%} | "
            f"{row.median_untold_gap:.1%} | {row.worst_gap:,.1%} | {row.missed_levels} |"
        )
    ratios = table("full", "summary").pivot(index="instance", columns="method").hypervolume_ratio
    behind = ratios["mag-plus"] - ratios["auto"]
    yield f"on {(behind > 0).sum()} of {len(behind)} instances"
    yield f"by {behind.median():.2%} in the median and {behind.max():.1%} at most"


def sizes():
    seconds = table("fronts", "proofs").pivot(index="instance", columns="method").seconds
    faster = seconds["exact, ten levels"] / seconds["exact-dp, ten levels"]
    yield f"a median of {faster.median():.0f} times as fast as `exact`"
    yield f"in the same run, and at least {faster.min():.0f}"
    stopped = table("fronts", "proofs", "method == 'exact, ten levels' and proven == 0")
    yield f"on {len(stopped)} of the {len(seconds)} instances"
    dense = table("dense", "gaps")
    yield f"at least {dense.plans.min()} plans"
    yield f"no hole in service over {dense.widest_hole.max():.1%}"
    yield f"{span(dense.mean_untold_gap, 1)} on average"


def page(name):
    return " ".join((ROOT / name).read_text(encoding="utf-8").split())


PAGES = {
    "README.md": [headlines],
    "docs/results.md": [the_paper, other_networks, working_days, the_library, sizes],
}


@pytest.mark.parametrize("name", PAGES)
def test_a_page_has_the_published_figures_and_no_other_percentage(name):
    text = page(name)
    phrases = [phrase for section in PAGES[name] for phrase in section()]
    assert [phrase for phrase in phrases if phrase not in text] == []
    for phrase in (*phrases, *NOT_MEASURED):
        text = text.replace(phrase, "")
    assert re.findall(r".{0,40}%", text) == []
