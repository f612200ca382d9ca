"""What the model cannot tell, which stands under every set of results."""

from covidtown.report.blocks import Bullets, Paragraph, Section

_LIMITS = {
    "These are scenarios, not forecasts.": "The parameters describe one place in one pandemic. "
    "Another country, season or virus needs its own.",
    "Much is assumed.": "The effects of masks, tests, tracing, vaccines and relief follow from "
    "published or assumed values. Only some parameters were fitted to data.",
    "The intervals show too little.": "They hold the spread of the parameters that are fitted or "
    "given as uncertain, and in a country the error of its GDP. They take the other parameters and "
    "the model's form as known, so the real uncertainty is wider.",
    "A country is one town.": "It has no regions. Unless cases are imported, the virus can die out "
    "in it by chance, which it would not do in a country with travel.",
    "People follow fixed rules.": "In a country they take care of their own accord, and tire of "
    "restrictions, as they did in 2020. In Mellacher's original model they do not react at all.",
    "The economy is simple.": "A country's has fixed prices, and no banks or bankruptcies. The "
    "original model has one good and no trade, so its output is not GDP.",
    "Many costs are not counted:": "loneliness, mental illness, and other patients who go without "
    "care. Lasting illness and missed school count only at assumed rates.",
}
LIMITS = Section(
    "What the model cannot tell",
    blocks=[Bullets([Paragraph(text, lead) for lead, text in _LIMITS.items()])],
)
