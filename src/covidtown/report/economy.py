"""The sections on the economy, be it the paper's or one of industries."""

import altair as alt

from covidtown.charts import series, style
from covidtown.charts.parts import grouped_bars, records
from covidtown.report.blocks import Charts, Section
from covidtown.report.causes import gdp_from_abroad
from covidtown.report.study import Study
from covidtown.scenario.industry_keys import Abroad


def output(study: Study) -> Section:
    if not study.terms.has_gdp:
        text = (
            "What factories and offices produce, against the morning before the epidemic. "
            "Weekends, when they are closed, are left out."
        )
        return Section("Output", text, [Charts([study.chart("output", relative=True)])])
    text, chart = "Real GDP against the same day without a pandemic.", study.chart("gdp")
    normal = Abroad(exports=1, visitors=1)
    if any(each.abroad != normal for each in study.drawn.scenarios.values()):
        text += (
            " The dashed line is what the fall in exports and visitors would have done alone, in "
            "one run of a small town with no virus and no policy. The rest of the loss arose at "
            "home, from illness, fear and measures. It is the part that policy could change."
        )
        chart.datasets["abroad"] = records(gdp_from_abroad(study.reference).reset_index())
        line = alt.Chart(alt.NamedData("abroad")).mark_line(color=style.INK, strokeDash=[5, 3])
        chart.layer += [line.encode(x="date:T", y="gdp:Q")]
    return Section("GDP", text, [Charts([chart])])


def industries(study: Study) -> Section | None:
    if not study.terms.has_gdp or (rows := study.drawn.by_industry).empty:
        return None
    by_industry = ["scenario", "industry"]
    normal = rows[rows["day"] == 0].groupby(by_industry)[["value_added", "workers"]].mean()
    mean = rows[rows["day"] > 0].groupby(by_industry)[["value_added", "on_short_time"]].mean()
    measures = {
        ("Value added", "% against normal"): 100
        * (mean["value_added"] / normal["value_added"] - 1),
        ("On short time", "% of workers"): 100 * mean["on_short_time"] / normal["workers"],
    }
    colours, charts, order = style.colours(study.drawn.scenarios), [], list[str]()
    for (title, unit), values in measures.items():
        table = values.rename("value").dropna().reset_index()
        table["group"] = table["industry"].map(series.words)
        order = order or list(table.groupby("group")["value"].mean().sort_values().index)
        if table["value"].any():
            charts.append(grouped_bars(table, colours, f"{title} by industry", unit, order))
    text = "These are means over all days and runs, with the hardest hit on top."
    return Section("Industries", text, [Charts(charts)]) if charts else None


def unemployment(study: Study) -> Section:
    if study.terms.has_gdp:
        text = (
            "The share of workers who have no job. Those on short time keep theirs. Everyone of "
            "20 to 64 counts as a worker, so the rate is above the official one: read its change."
        )
        return Section("Unemployment", text, [Charts([study.chart("unemployment")])])
    text = "The share of each sector's workers who have no job. Firms hire and fire once a week."
    charts = [study.chart("unemployment_private"), study.chart("unemployment_leisure")]
    return Section("Unemployment", text, [Charts(charts)])


def government_funds(study: Study) -> Section:
    if study.terms.has_gdp:
        text = "The deficit beyond that of a normal year: lost taxes, benefits, relief and care."
        charts = [study.chart(column, cumulative=True) for column in ("deficit", "health_costs")]
        return Section("Public money", text, [Charts(charts)])
    text = "Taxes less wages, benefits and purchases since the first day. Below zero is new debt."
    return Section("Government funds", text, [Charts([study.chart("government_funds")])])
