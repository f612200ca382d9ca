"""Names that a scenario may not have. Stored runs are not held to this, so that they still open."""

from collections.abc import Iterator

from covidtown.scenario.draft import Draft
from covidtown.scenario.keys import KeyPath
from covidtown.scenario.parameters import Scenario

# ISO 3166-1, and the codes in common use for places that it leaves out
COUNTRY_CODES = """
    ABW AFG AGO AIA ALA ALB AND ARE ARG ARM ASM ATA ATF ATG AUS AUT AZE BDI BEL BEN BES BFA BGD
    BGR BHR BHS BIH BLM BLR BLZ BMU BOL BRA BRB BRN BTN BVT BWA CAF CAN CCK CHE CHI CHL CHN CIV
    CMR COD COG COK COL COM CPV CRI CUB CUW CXR CYM CYP CZE DEU DJI DMA DNK DOM DZA ECU EGY ERI
    ESH ESP EST ETH FIN FJI FLK FRA FRO FSM GAB GBR GEO GGY GHA GIB GIN GLP GMB GNB GNQ GRC GRD
    GRL GTM GUF GUM GUY HKG HMD HND HRV HTI HUN IDN IMN IND IOT IRL IRN IRQ ISL ISR ITA JAM JEY
    JOR JPN KAZ KEN KGZ KHM KIR KNA KOR KWT LAO LBN LBR LBY LCA LIE LKA LSO LTU LUX LVA MAC MAF
    MAR MCO MDA MDG MDV MEX MHL MKD MLI MLT MMR MNE MNG MNP MOZ MRT MSR MTQ MUS MWI MYS MYT NAM
    NCL NER NFK NGA NIC NIU NLD NOR NPL NRU NZL OMN PAK PAN PCN PER PHL PLW PNG POL PRI PRK PRT
    PRY PSE PYF QAT REU ROU RUS RWA SAU SDN SEN SGP SGS SHN SJM SLB SLE SLV SMR SOM SPM SRB SSD
    STP SUR SVK SVN SWE SWZ SXM SYC SYR TCA TCD TGO THA TJK TKL TKM TLS TON TTO TUN TUR TUV TWN
    TZA UGA UKR UMI URY USA UZB VAT VCT VEN VGB VIR VNM VUT WLF WSM XKX YEM ZAF ZMB ZWE
"""


def check_names(scenario: Scenario, draft: Draft, reloaded: str | None) -> None:
    for path, cause in _faults(scenario):
        if draft.origin(path) != reloaded:
            raise draft.error(path, cause)


def _faults(scenario: Scenario) -> Iterator[tuple[KeyPath, str]]:
    if (code := scenario.town.country) and code not in COUNTRY_CODES.split():
        yield (
            ("town", "country"),
            f'{code!r} is no country\'s ISO code. Give one such as DEU or GBR, or "none".',
        )
    if "original" in scenario.variants:
        yield (
            ("variants", "original"),
            "the results give this name to the first virus, whose keys are under [disease]. "
            "Choose another name for a variant.",
        )
    names: dict[KeyPath, str | None] = {
        ("town", "region"): scenario.town.region,
        ("industries", "currency"): scenario.industries.currency,
    }
    for path, name in names.items():
        if name is not None and not name.strip():
            yield path, "a name cannot be blank"
