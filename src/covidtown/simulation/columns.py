"""The columns of the tables that users get. The mechanisms declare the daily ones."""

from covidtown.model.columns import DAILY, Column
from covidtown.model.industries.accounts import CURRENCY
from covidtown.model.outputs.summary import SUMMARY
from covidtown.scenario.fields import MONEY

_RUN = {
    "scenario": Column("Name of the scenario", "text"),
    "seed": Column("Seed of the run", "number"),
}

# The first release's columns keep their places. Later ones follow, and need no entry here.
FIRST_COLUMNS = """
    new_infections new_detected infected in_hospital in_icu total_deaths infections_home
    infections_retirement_home infections_work infections_school infections_hospital
    infections_leisure infections_imported refused_bed refused_icu output goods_price
    unemployment_private unemployment_leisure government_funds household_funds firm_funds
    leisure_savings plans_thwarted total_money incidence icu_load quarantined tests
    positive_tests contacts_traced vaccine_doses newly_vaccinated reinfections
    new_variant_infections immunity_lost season on_short_time spending_short_time
    spending_grants spending_transfers spending_benefits spending_purchase school_days_lost
    care_days life_years_lost
"""

# Stocks are read at the end of the day.
DAILY_COLUMNS = {
    **_RUN,
    "day": Column("Day 0 is the set-up day", "days"),
    "date": Column("Date of the day", "date"),
    **{name: DAILY[name] for name in [*FIRST_COLUMNS.split(), *sorted(DAILY)]},
}

SUMMARY_COLUMNS = _RUN | {name: described for name, (described, _) in SUMMARY.items()}

PEOPLE_COLUMNS = {
    "age_group": Column("Lowest age of the five-year group", "years"),
    "role": Column("One of the eight roles", "text"),
    "home": Column("Number of the household or care home", "number"),
    "in_retirement_home": Column("Lives in a care home", "true or false"),
    "workplace": Column("Number of the workplace or school; missing without one", "number"),
    "unemployed": Column("A living worker without a job", "true or false"),
    "infected": Column("A current case", "true or false"),
    "ever_infected": Column("Is or was infected", "true or false"),
    "times_infected": Column("Infections so far, one before day 0 included", "number"),
    "vaccine_doses": Column("Doses received", "doses"),
    "on_short_time": Column("Has a job but no shifts", "true or false"),
    "isolated": Column("Kept at home by a policy, as a case or a contact", "true or false"),
    "in_hospital": Column("A patient", "true or false"),
    "dead": Column("Has died", "true or false"),
    "funds": Column("Funds, without leisure savings; empty where there are industries", MONEY),
    "leisure_savings": Column("Set aside for leisure", MONEY),
    "industry": Column("Of the job held on day 0; missing without one", "text"),
}

BY_AGE_COLUMNS = {
    **{name: DAILY_COLUMNS[name] for name in ("scenario", "seed", "day", "date")},
    "age_group": PEOPLE_COLUMNS["age_group"],
    **{
        name: DAILY[name]
        for name in ("new_infections", "new_admissions", "new_deaths", "expected_deaths")
    },
}

BY_INDUSTRY_COLUMNS = {
    **{name: DAILY_COLUMNS[name] for name in ("scenario", "seed", "day", "date")},
    "industry": Column("Its name in the input-output table", "text"),
    "value_added": Column("Real value added on this day, at the region's scale", CURRENCY),
    "workers": Column("Those with a job in it, on short time or not", "agents"),
    "on_short_time": Column("Those of them who are on short time", "agents"),
    "laid_off": Column("Those who have lost their job in it, and are not back", "agents"),
}

POLICY_COLUMNS = {
    **_RUN,
    "policy": Column("Name of the policy", "text"),
    "type": Column("What the policy does", "text"),
    "start": Column("First day of a spell in which it held without a break", "day"),
    "end": Column("Last day of that spell; the run's last, if it still held", "day"),
}

WHO_PAYS_COLUMNS = {
    **_RUN,
    "dimension": Column(
        "age, role, household, income_fifth or industry; each covers everyone", "text"
    ),
    "group": Column("The group within it, as of day 0", "text"),
    "people": Column("Its members, those who died included", "agents"),
    "infections": Column("Their infections, first cases and reinfections included", "agents"),
    "deaths": Column("Their deaths", "agents"),
    "life_years_lost": Column("Life expectancy of those who died", "years"),
    "income": Column("Their net wages, benefits, rents and relief up to the last market", MONEY),
    "normal_income": Column("What normal weeks would have paid them, while they lived", MONEY),
    "income_change_pct": Column("Income against normal_income", "percent"),
    "employed_at_start": Column("Workers among them who had a job on day 0", "agents"),
    "lost_job": Column("Those of these who have been unemployed since, however briefly", "agents"),
    "still_jobless": Column("Those of these who are unemployed on the last day", "agents"),
    "school_days_lost": Column("School days that they missed", "person-days"),
    "care_days": Column("Days that they stayed home from work for a child", "person-days"),
    "plans_thwarted": Column("Their leisure choices that failed", "choices"),
}

TRANSMISSION_COLUMNS = {
    **_RUN,
    "day": Column("Day of infection", "days"),
    "cases": Column("Infected on this day", "agents"),
    "open_cases": Column("Those who are still infected, and so may cause more cases", "agents"),
    "secondary_cases": Column("All whom this day's cases have infected", "agents"),
    "generation_days": Column("Time from the source's infection to theirs, added up", "days"),
    "household_contacts": Column(
        "Living with a household's first case of this day, once the follow-up is over", "agents"
    ),
    "household_cases": Column("Those of these who were infected within the follow-up", "agents"),
    "reproduction_number": Column("secondary_cases / cases", "number"),
    "generation_time": Column("generation_days / secondary_cases", "days"),
    "household_attack_rate": Column("household_cases / household_contacts", "share"),
}

WHO_INFECTS_WHOM_COLUMNS = {
    **_RUN,
    "source_age_group": Column("Lowest age of the source's five-year group", "years"),
    "age_group": Column("Lowest age of the infected person's five-year group", "years"),
    "infections": Column("Infections of the one group by the other", "agents"),
}

INFECTION_COLUMNS = {
    "person": Column("Who was infected: a row of people", "number"),
    "age_group": PEOPLE_COLUMNS["age_group"],
    "source_case": Column(
        "The row of the case that caused this one; missing if imported", "number"
    ),
    "source_person": Column("The person of that case", "number"),
    "day": Column("Day of infection; 0 for the first cases", "days"),
    "date": Column("Date of that day", "date"),
    "phase": Column("Time of infection; 1 is day 1's morning, and a day has three", "phases"),
    "setting": Column("Kind of place, as in the daily columns infections_...", "text"),
    "place": Column("Number of the place; missing if imported, or on a country's outing", "number"),
    "variant": Column("The variant's name, or original", "text"),
    "detected": Column("The case is known to the government", "true or false"),
    "outcome": Column("open, recovered or died", "text"),
    "secondary_cases": Column("People whom this case has infected so far", "agents"),
}

# The tables of `Results`.
STORED_TABLES = {
    "daily": DAILY_COLUMNS,
    "summary": SUMMARY_COLUMNS,
    "by_age": BY_AGE_COLUMNS,
    "by_industry": BY_INDUSTRY_COLUMNS,
    "policies": POLICY_COLUMNS,
    "who_pays": WHO_PAYS_COLUMNS,
    "transmission": TRANSMISSION_COLUMNS,
    "who_infects_whom": WHO_INFECTS_WHOM_COLUMNS,
}
