"""What the model cannot tell, which stands under every set of results."""

from covidtown.report.blocks import Bullets, Paragraph, Section

_LIMITS = {
    "These are scenarios, not forecasts.": "The parameters describe one place in one pandemic. "
    "Another country, season or virus needs its own.",
    "What goes beyond the first wave is assumed.": "The effects of masks, tests, tracing, "
    "vaccines, variants and relief follow from the values given. "
    "Only the keys of a posterior were fitted to data.",
    "The intervals show too little.": "They hold the spread of the keys that are fitted or given "
    "as uncertain, and in a country the error of its GDP. They take all other keys and the form "
    "of the epidemic as known, so the real uncertainty is wider.",
    "A country is one town.": "It has no regions. Unless cases are imported, the virus can die out "
    "in it by chance, which it would not do in a country with travel.",
    "People follow fixed rules.": "They take care of their own accord, and tire of restrictions, "
    "only where behaviour is enabled, as in covid-2020 and the countries.",
    "The economy is simple.": "The paper's has one good and no trade, so its output is not GDP. "
    "That of industries has fixed prices, and no banks or bankruptcies.",
    "Many costs are not counted:": "loneliness, mental illness, and other patients who go without "
    "care. Lasting illness and missed school count only at assumed rates.",
}
LIMITS = Section(
    "What the model cannot tell",
    blocks=[Bullets([Paragraph(text, lead) for lead, text in _LIMITS.items()])],
)
