"""What WIOD, the OECD and Eurostat call the rows and columns of their input-output tables."""

import functools
import re

DOMESTIC, IMPORTS, TOTAL = "DOMESTIC", "IMPORTS", "TOTAL"  # where a row's product comes from
WHOLE_COLUMN = "TOT"  # a row that is not one product's

ORIGINS = {"DOM": DOMESTIC, "IMP": IMPORTS, "TTL": TOTAL} | {
    x: x for x in (DOMESTIC, IMPORTS, TOTAL)
}
ROWS = {
    **dict.fromkeys(("VA", "VALU", "B1G"), "VA"),
    **dict.fromkeys(("TXSP", "TXS_INT_FNL", "D21X31", "D21_M_D31"), "TAXES"),
    **dict.fromkeys(("D1", "LABR"), "WAGES"),
    **dict.fromkeys(("INTTTM", "TXS_IMP_FNL"), "MARGINS"),
    **dict.fromkeys(("PURR", "OP_RES"), "RESIDENTS"),  # their purchases abroad
    **dict.fromkeys(("PURNR", "OP_NRES"), "NONRESIDENTS"),
    "IMP": "IMPORTED",  # by buyer
    "P7": "SUPPLY_IMPORTED",  # by product
}
# The ways in which each is given. Non-profits count with households, and stocks with investment.
USES = {
    "households": (
        ("CONS_H", "CONS_NP"),
        ("HFCE", "NPISH", "DPABR", "CONS_ABR"),
        ("P3_S14", "P3_S15"),
    ),
    "government": (("CONS_G",), ("GGFC",), ("P3_S13",)),
    "investment": (
        ("GFCF", "INVEN", "INVNT"),
        ("P5",),
        ("P5M", "P51G", "P51"),
        ("P52_P53", "P51G", "P51"),
        ("P51G", "P52", "P53"),
        ("P51", "P52", "P53"),
    ),
    "exports": (("EXP",), ("EXPO",), ("P6",)),
    "visitors": (("CONS_NONRES",),),
}
FINAL = {code for ways in USES.values() for way in ways for code in way}


def is_sum_of_columns(code: str) -> bool:
    """Also true of imports by product, and of the parts of exports."""
    return bool(re.fullmatch(r"GO|TOTAL|OUTPUT|IMPO|TF?U.*|P3|P6_?\w+", code))


@functools.lru_cache(maxsize=10_000)
def code_in(cell: str) -> str:
    """Without its description, or the marks that some editions put before an industry's code."""
    code = re.sub(r"^\[(\w[\w-]*)\].*|:.*", r"\1", cell).strip().upper().replace(" ", "_")
    code = re.sub(r"^CPA_|^D(?=\d\d(T\d\d)?$)", "", code)
    return "D35" if code == "35" else code  # here the D is also the section's
