"""Age tables as offices publish them and as people save them."""

import re

import openpyxl
import pytest

from covidtown.data.ages import read_ages
from covidtown.data.ages.labels import read_band
from covidtown.errors import InputError

BANDS = [f"{age}-{age + 4}" for age in range(0, 80, 5)] + ["80+"]
COUNTS = [18_000 - 1_000 * group for group in range(17)]
TOTAL = 170_000
SHARES = [count / TOTAL for count in COUNTS]


def table(header, row):
    rows = (row(band, count) for band, count in zip(BANDS, COUNTS, strict=True))
    return "\n".join([header, *rows]) + "\n"


PLAIN = table("age,people", lambda band, n: f"{band},{n}")


@pytest.fixture
def read(tmp_path):
    def read(text, column=None, encoding="utf-8"):
        (tmp_path / "ages.csv").write_text(text, encoding)
        return read_ages(tmp_path / "ages.csv", column)

    return read


@pytest.mark.parametrize(
    ("ages", "labels"),
    [
        ((0, 0), ["0", "unter 1 Jahr", "<1", "Less than 1 year", "0.000e+00"]),
        ((7, 7), ["7-Jährige", "7-Ja\u0308hrige", "7 years", "Y7", "7.0", "Aged 7"]),
        ((0, 4), ["00-04", "Under 5 years", "Y_LT5", "Aged 4 years and under", "[0,5)"]),
        ((5, 9), ["5\u20139", "5 to 9 years", "5 bis unter 10 Jahre", "Y5-9", "De 5 à 9 ans"]),
        ((85, None), ["85+", "85 Jahre und mehr", "85 years and over", "≥85", "Y_GE85"]),
    ],
)
def test_labels(ages, labels):
    for label in labels:
        band = read_band(label)
        assert (band.first, band.last) == ages, label


@pytest.mark.parametrize(
    "text",
    [
        PLAIN,
        PLAIN.partition("\n")[2],
        "\n".join(["age,people", *reversed(PLAIN.splitlines()[1:])]),
        "Census, 2021\n\n" + PLAIN + f"Total,{TOTAL}\nMedian age,31.2\nSource: the office\n",
        table("Alter;Anzahl", lambda band, n: f"{band};{n // 1000}.000") + "unbekannt;0\n",
        table("age\tM\tF", lambda band, n: f"{band}\t{n - 700}\t700"),
        table("age,Male,Female,Total,%", lambda band, n: f"{band},{n - 7},7,{n},{n / 1700}"),
        table("sex,age,n", lambda band, n: f"male,{band},{n - 9}\nfemale,{band},9"),
        table("year,age,n", lambda band, n: f"2020,{band},{n}\n2010,{band},{n + 5000}"),
        table("code,age,n", lambda band, n: f"276,{band},{n}"),
        table("age,people", lambda band, n: f"{band.split('-')[0].strip('+')},{n}"),
        table("age,Population (thousands)", lambda band, n: f"{band},{n / 1000}"),
        f"region,{','.join(BANDS)}\nNorth,{','.join(map(str, COUNTS))}\n",
    ],
)
def test_counts_in_any_layout(read, text):
    ages = read(text)
    assert ages.shares == pytest.approx(SHARES)
    assert ages.people == TOTAL


@pytest.mark.parametrize(
    "text",
    [
        table("age,share", lambda band, n: f"{band},{n / TOTAL:.5f}"),
        table("age,x", lambda band, n: f"{band},{n / TOTAL:.3%}"),
        table("age;x", lambda band, n: f"{band};{100 * n / TOTAL:.3f}"),
        table("age;x", lambda band, n: f"{band};{100 * n / TOTAL:.3f}".replace(".", ",")),
        table(",age,percent", lambda band, n: f"{BANDS.index(band)},{band},{100 * n / TOTAL}"),
    ],
)
def test_shares_give_no_population(read, text):
    ages = read(text)
    assert ages.shares == pytest.approx(SHARES, abs=1e-5)
    assert ages.people is None


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for row in [("Age", "Total"), *zip(BANDS, COUNTS, strict=True)]:
        book.active.append(row)
    book.save(tmp_path / "ages.xlsx")
    assert read_ages(tmp_path / "ages.xlsx").shares == pytest.approx(SHARES)


YEARS = ["unter 1 Jahr", *(f"{age}-Jährige" for age in range(1, 85)), "85 Jahre und mehr"]


def genesis(header, cells, totals):
    title = "GENESIS-Tabelle: 12411-0005\nBevölkerung: Deutschland, Stichtag, Altersjahre;;\n"
    rows = "".join(f"{label};{cells}\n" for label in YEARS)
    return f"{title}Deutschland;;\n{header}\n{rows}Insgesamt;{totals}\n______\n© Destatis, 2020\n"


def test_destatis_gives_the_latest_year_unless_another_is_named(read):
    text = genesis(";31.12.2018;31.12.2019", "100;200", "8600;17200")
    latest = read(text, encoding="cp1252")
    assert latest.people == 17_200
    assert latest.shares == pytest.approx([5 / 86] * 16 + [6 / 86])
    assert "took 2019" in latest.caveats[0]
    assert read(text, "2018").people == read(text, "31.12.2018").people == 8_600
    with pytest.raises(InputError, match=r"no column or year '2017'.*'31.12.2018', '31.12.2019'"):
        read(text, "2017")


def test_a_year_may_span_the_columns_of_the_sexes(read):
    header = ";31.12.2018;;31.12.2019;\n;männlich;weiblich;männlich;weiblich"
    text = genesis(header, "10;20;30;40", "860;1720;2580;3440")
    people = [read(text, column).people for column in (None, "2018", "weiblich", "2018 männlich")]
    assert people == [86 * 70, 86 * 30, 86 * 40, 86 * 10]


def test_wide_bands_keep_their_people_and_the_slope(read):
    ages = read("age,people\n0-14,4500\n15-64,5200\n65+,300\n")
    shares = ages.shares
    assert [sum(shares[:3]), sum(shares[3:13]), sum(shares[13:])] == pytest.approx(
        [0.45, 0.52, 0.03]
    )
    assert list(shares[:16]) == sorted(shares[:16], reverse=True)
    assert "80 and over" in ages.caveats[0]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "found no ages"),
        (PLAIN.replace("20-24,14000\n", ""), "no row holds age 20"),
        (PLAIN.replace("0-4,18000\n", ""), "start at '5-9'"),
        (PLAIN.replace("80+,2000\n", ""), "end at '75-79'"),
        (PLAIN.replace("5-9,", "05-Sep,", 1), "line 3: '05-Sep' is not an age"),
        (PLAIN.replace("17000", "n/a"), "line 3: '5-9' has no figure"),
        (PLAIN.replace("17000", "-17000"), "line 3: '5-9' is negative"),
        (PLAIN + "65+,19000\n", "overlap, and 19,000 is not .*14,000"),
        (PLAIN + "5-9,17000\n", "overlap"),
        (PLAIN + "Total,200000\n", "total is 200,000, but the ages add up to 170,000"),
        (PLAIN.replace("people", "male"), "one sex alone"),
        (table("age,North,South", lambda band, n: f"{band},{n},{n + 1}"), "'North', 'South'"),
        (table("age,share", lambda band, n: f"{band},{n / 200_000}"), "add up to 0.85"),
        (table("age,people", lambda band, n: f"{band},0"), "all 0"),
        ("age,people\n0-9,500\n10-17,400\n18+,3000\n", "too wide"),
    ],
)
def test_what_cannot_be_read_is_refused_with_its_cause(read, text, cause):
    with pytest.raises(InputError, match=rf"ages\.csv: .*{cause}"):
        read(text)


@pytest.mark.parametrize(
    ("ages", "labels"),
    [
        ((0, 0), "Moins d'un an|Menores de 1 año|0 år|alle 1 v|Under 1 year (1)|0 jaar"),
        ((0, 4), "Minder dan 5 jaar|Jonger dan 5 jaar|Moins de 5 ans|fino a 4 anni|- 4|Y_LE4"),
        ((0, 4), "Menos de 5 anos|meno di 5 anni|yngre än 5 år|.Under 5 years|0-4-vuotiaat"),
        ((5, 9), "5 t/m 9 jaar|van 5 tot en met 9 jaar|De 5 a 9 años|da 5 a 9 anni|5 - 9 anos"),
        ((5, 9), "5-9 år|5 til 9 år|5- bis unter 10-Jährige|Y5T9|5 à moins de 10 ans|Total 5-9"),
        ((85, None), "85 jaar en meer|85 jaar of ouder|85 ans ou plus|85 y más años|85 -|85+ år"),
        ((85, None), "85 anni e più|85 e oltre|85 e mais anos|85 ou mais anos|85 år eller eldre"),
        ((85, None), "85 år og derover|85 år och äldre|85 vuotta tai enemmän|85-Jährige und älter"),
    ],
)
def test_labels_in_other_languages(ages, labels):
    for label in labels.split("|"):
        band = read_band(label)
        assert band, label
        assert (band.first, band.last) == ages, label


def rows(*patterns):
    """Each pattern for every band. A sex has `m` or `f` people, and another place `x`."""
    return "".join(
        pattern.format(
            a=band,
            low=5 * group,
            y={0: "Y_LT5", 16: "Y_GE80"}.get(group, f"Y{band}"),
            n=n,
            m=n - 600 - group**2,
            f=600 + group**2,
            x=3 * n + group**2,
            i=f"{group}{patterns.index(pattern)}",
        )
        + "\n"
        for group, (band, n) in enumerate(zip(BANDS, COUNTS, strict=True))
        for pattern in patterns
    )


def across(label, pattern):
    return f"{label},{','.join(rows(pattern).split())}\n"


OFFICES = {
    "merged codes": "age,sex,n\n" + rows("{low},1,{m}", ",2,{f}", ",0,{n}"),
    "quarters": "Alder;2019K1;2020K1\n" + rows("{a} år;{x};{n}"),
    "french": "Âge;Nombre d'hommes;Nombre de femmes\n" + rows("{a} ans;{m};{f}"),
    "round figures": "age,n\n" + rows('{a},"{n:,}"'),
    "eurostat csv": "freq,unit,sex,age,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG\n"
    + "A,NR,T,TOTAL,DE,2020,170000,\nA,NR,T,UNK,DE,2020,0,\nA,NR,T,Y_GE75,DE,2020,5000,\n"
    + rows(
        *(f"A,NR,{sex},{{y}},DE,2020,{{{n}}},p" for sex, n in ("Tn", "Mm", "Ff")),
        "A,NR,T,{y},DE,2019,{x},",
    ),
    "eurostat tsv": "unit,sex,age,geo\\time\t2021 \t2020 \t2019\n"
    + rows("NR,F,{y},DE\t: \t{f} p\t{x} ", "NR,M,{y},DE\t: \t{m} ep\t{x} "),
    "eurostat open class": PLAIN.replace("80+,2000", "80-84,1500\n85-89,:\nY_OPEN,500"),
    "us census codes": "SEX,AGE,CENSUS2010POP,POPESTIMATE2018,POPESTIMATE2019\n"
    + rows("0,{low},{x},{x},{n}", "1,{low},{x},{x},{m}", "2,{low},{x},{x},{f}")
    + "0,999,5,5,170000\n",
    "us census summaries": "Age,2019\nTotal,170000\n"
    + rows(".{a} years,{n}")
    + "Under 18 years,60500\n.0-4 years,18000\n.5 to 13 years,30000\n.14 to 17 years,12500\n"
    + "18 to 24 years,19500\n65 years and over,14000\nMedian age (years),27.1\n",
    "us survey": "Label,Estimate,Margin of Error\nTotal:,170000,5\nMale:,158304,5\n"
    + rows("{a},{m},{i}")
    + "Female:,11696,5\n"
    + rows("{a},{f},{i}"),
    "statcan wide": '"Geography","Norland"\n"Age group 3","2024","2025"\n,"Persons",\n'
    + '"All ages","5","170000"\n'
    + rows("{a},{x},{n}")
    + ',"Years",\n"Median age","41.0","41.2"\n\nFootnotes:\n1,"Estimates."\n2,"At birthday."\n',
    "statcan long": "REF_DATE,GEO,Gender,Age group,UOM,UOM_ID,VECTOR,VALUE,DECIMALS\n"
    + rows(
        "2021,Norland,Total - gender,{a},Persons,249,v{i},{n},0",
        "2021,Norland,Men+,{a},Persons,249,v{i},{m},0",
        "2021,Norland,Women+,{a},Persons,249,v{i},{f},0",
    )
    + "2021,Norland,Total - gender,Average age,Years,308,v9,31.5,1\n",
    "scb": "Folkmängd efter ålder och kön\n,,,2019\n"
    + rows(",{a} år,män,{m}", ",,kvinnor,{f}").replace(",", "00 Riket,", 1),
    "ssb": "alder;kjønn;år;Personer\n"
    + rows("{a} år;Menn;2020;{m}", ";;2019;{x}", ";Kvinner;2020;{f}", ";;2019;{x}"),
    "finland": "Ikä;2020 Miehet;2020 Naiset\nYhteensä;158304;11696\n" + rows("{a};{m};{f}"),
    "cbs": "Geslacht;Leeftijd;Perioden;Bevolking (aantal)\n"
    + "".join(
        f"Totaal mannen en vrouwen;{5 * g} tot {5 * g + 5} jaar;2020;{n}\n"
        for g, n in enumerate(COUNTS[:-1])
    )
    + "Totaal mannen en vrouwen;80 jaar of ouder;2020;2000\n"
    + "Totaal mannen en vrouwen;0 tot 20 jaar;2020;66000\n",
    "statbel": "Leeftijd,Bevolking\n"
    + rows("{low} jaar,{n}").replace("0 jaar", "Minder dan 5 jaar", 1),
    "insee": "SEXE;AGEQ100;NB\n" + rows("1;{low};{m}", "2;{low};{f}"),
    "istat": "Età;Maschi celibi;Totale maschi;Femmine nubili;Totale femmine\n"
    + rows("{a};{i};{m};{i};{f}")
    + "999;1;158304;1;11696\n",
    "ine": "Provincias;Edad;Sexo;Periodo;Total\n"
    + rows(
        "Total;{a};Ambos sexos;1 de enero de 2022;{n}",
        "Total;{a};Hombres;1 de enero de 2022;{m}",
        "Total;{a};Ambos sexos;1 de enero de 2021;{x}",
        "02 Albacete;{a};Ambos sexos;1 de enero de 2022;{f}",
    ),
    "portugal": "Sexo;Grupo etário;Valor\n" + rows("H;{a} anos;{m}", "M;{a} anos;{f}"),
    "subheadings": "Alter;Anzahl\n31.12.2018\nmännlich\n"
    + rows("{a};{x}")
    + "weiblich\n"
    + rows("{a};{x}")
    + "31.12.2019\nmännlich\n"
    + rows("{a};{m}")
    + "weiblich\n"
    + rows("{a};{f}"),
    "ons": "Mid-year estimates\n"
    + across("Code,Name,Geography,Sex,All ages", "{a}")
    + across("K1,Norland,Country,Males,158304", "{m}")
    + across(",,,Females,11696", "{f}"),
    "sexes over ages": f",Men{',' * 17}Women\n"
    + across(across("Region", "{a}").strip(), "{a}")
    + across(across("Norland", "{m}").strip(), "{f}"),
}


@pytest.mark.parametrize("office", OFFICES)
def test_official_layouts(read, office):
    ages = read(OFFICES[office])
    assert ages.people == TOTAL
    assert ages.shares == pytest.approx(SHARES)


PLACES = {
    "rows": "country,age,n\n" + rows("Guinea,{a},{n}", "People's Republic of Guinea,{a},{x}"),
    "columns": "age,Guinea,People's Republic of Guinea\n" + rows("{a},{n},{x}"),
    "over sexes": ",Guinea,,Guinea Bissau,\nage,men,women,men,women\n"
    + rows("{a},{m},{f},{x},{x}"),
    "other years": "country,year,age,n\n" + rows("Guinea,2019,{a},{n}", "Mali,2020,{a},{x}"),
    "a name twice": "code,name,age,n\n"
    + rows("7,Georgia,{a},{n}", "8,Ohio,{a},{x}", "9,Ohio,{a},{f}"),
    "no name": "district,age,n\n" + rows(",{a},{n}") + rows("North,{a},{m}"),
    "codes": "geo,age,n\n" + rows("DE,{a},{n}", "FR,{a},{x}"),
    "numbers": "STATE,COUNTY,age,n\n"
    + rows("1,2,{a},{n}", "1,1,{a},{x}", "2,1,{a},{x}", "2,2,{a},{f}"),
    "named like sexes": "place,sex,age,n\n"
    + rows("Isle of Man,M,{a},{m}", "Isle of Man,F,{a},{f}", "Malé,M,{a},{x}", "Malé,F,{a},{x}"),
    "named like totals": "place,age,n\n" + rows("Ely,{a},{n}", "All Saints,{a},{x}"),
    "named like years": "region,age,n\n" + rows("2021 Vansbro,{a},{n}", "2023 Malung,{a},{x}"),
    "subheadings": "age,n\nNorth\n" + rows("{a},{n}") + "South\n" + rows("{a},{x}"),
    "un": across("Index,Variant,Region,Notes,Code,Type,Year", "{a}")
    + across("1,Estimates,Niger,,562,Country,2015", "{x}")
    + across("2,Estimates,Niger,,562,Country,2020", "{n}")
    + across("3,Estimates,Nigeria,4,566,Country,2020", "{x}"),
}


@pytest.mark.parametrize("layout", PLACES)
def test_no_place_is_chosen_for_the_user_and_the_advice_leads_to_the_first(read, layout):
    with pytest.raises(InputError, match="sets of figures") as refusal:
        read(PLACES[layout])
    for _ in range(2):
        advised = re.search(r"one of: '(.*?)'", str(refusal.value))[1]
        if layout != "numbers" or "COUNTY" in advised:
            break
        with pytest.raises(InputError) as refusal:
            read(PLACES[layout], advised)
    ages = read(PLACES[layout], advised)
    assert ages.people == TOTAL
    assert ages.shares == pytest.approx(SHARES)


def test_a_place_by_part_of_its_name_is_said_and_a_misspelt_one_refused(read):
    assert 'took "People\'s Republic of Guinea"' in read(PLACES["rows"], "republic").caveats[0]
    assert read(PLACES["un"], "niger 2015").people == 3 * TOTAL + 1496
    with pytest.raises(InputError, match=r"'Nigr'.*'Niger'"):
        read(PLACES["un"], "Nigr")


def test_parts_are_added_on_request_but_never_to_their_total(read):
    text = "status,age,n\n" + rows("single,{a},{m}", "married,{a},{f}")
    with pytest.raises(InputError, match="'sum' adds them up"):
        read(text)
    assert read(text, "sum").people == TOTAL
    with pytest.raises(InputError, match="'Norland' is the total of the others"):
        read(text + rows("Norland,{a},{n}"), "sum")
    with pytest.raises(InputError, match="cannot be added"):
        read(PLACES["other years"], "sum")


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (PLAIN + "65+,14000\nMean age,31\n", "left out '65+', 'Mean age'"),
        (PLAIN + "Foreigners,9000\n", "left out 'Foreigners'"),
        (PLAIN + "Onbekend,30000\n", "unknown age (15.00%)"),
        ("age,North,Total\n" + rows("{a},{m},{n}"), "took 'Total' and left out 'North'"),
        (OFFICES["ine"], "left out '02 Albacete'"),
    ],
)
def test_what_is_left_out_is_said(read, text, said):
    ages = read(text)
    assert ages.shares == pytest.approx(SHARES)
    assert said in " ".join(ages.caveats)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (PLAIN.replace("80+,2000", "80-94,1900\nThe rest,100"), "'The rest' is not an age"),
        (PLAIN.replace("80+", "85+"), "no row holds age 80"),
        (PLAIN.replace("80+,2000", "80-94,1900\n95+,"), "'95\\+' has no figure"),
        ("sex,age,n\n" + rows("F,{a},{n}"), "one sex alone"),
        ("sex,age,n\n" + rows("0,{a},{m}", "1,{a},{f}"), "'sex 0', 'sex 1'"),
        ("age,n\n" + rows("{a},{m}", "{a},{f}"), "overlap"),
    ],
)
def test_nobody_is_dropped_in_silence(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


@pytest.mark.parametrize(
    ("oldest", "shares"),
    [
        ("80+,2000", None),
        ("80-84,1000\n85+,1000", None),
        ("80-89,1600\n90+,400", None),
        ("80-84,0\n85-89,0\n90+,0", None),
        ("80-84,1000\n85-89,600\n90+,400", (0.5, 0.3, 0.2)),
        ("80-84,1000\n85-89,600\nover 89,400", (0.5, 0.3, 0.2)),
        ("80+,2000\n80-84,1000\n85+,1000\n85-89,600\n90-94,300\n95+,100", (0.5, 0.3, 0.2)),
        ("80,600\n84,400\n86,600\n90,300\n103,100", (0.5, 0.3, 0.2)),
    ],
)
def test_the_split_of_the_oldest(read, oldest, shares):
    ages = read(PLAIN.replace("80+,2000", oldest))
    assert ages.over_80 == (shares and pytest.approx(shares))
    assert len(ages.shares) == 17
