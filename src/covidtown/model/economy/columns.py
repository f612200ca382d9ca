"""The daily columns that both economies fill."""

from covidtown.model.columns import column, counter
from covidtown.scenario.fields import MONEY

OUTPUT = column(
    "output",
    "Goods made by factories and offices, zero at weekends; with industries, the town's daily GDP",
    "goods",
    "Output on working days",
)
SPENDING_PURCHASE = column(
    "spending_purchase",
    "Spent on goods beyond the fiscal rule on this day",
    MONEY,
    "Spending on extra purchases a working day",
)
GOODS_PRICE = column("goods_price", "Price of a good at the latest market", MONEY)
UNEMPLOYMENT_PRIVATE = column(
    "unemployment_private",
    "Unemployed factory, office and service workers",
    "share",
    "Unemployment, private sector",
)
UNEMPLOYMENT_LEISURE = column(
    "unemployment_leisure", "Unemployed service workers", "share", "Unemployment, leisure sector"
)
GOVERNMENT_FUNDS = column("government_funds", "The government's funds; negative for debt", MONEY)
HOUSEHOLD_FUNDS = column("household_funds", "People's funds, without leisure savings", MONEY)
FIRM_FUNDS = column("firm_funds", "Firms' funds", MONEY)
LEISURE_SAVINGS = column("leisure_savings", "What people have set aside for leisure", MONEY)
TOTAL_MONEY = column("total_money", "All funds and savings; constant", MONEY)
UNEMPLOYMENT = column("unemployment", "Unemployed workers of all roles", "share", "Unemployment")
ON_SHORT_TIME = counter("on_short_time")
column(
    "on_short_time",
    "Workers on short time; they do not count as unemployed",
    "agents",
    "Workers on short time",
    reads=(ON_SHORT_TIME,),
)
