"""One simulated register, saved as different offices would export it. Each must give the same people."""

import numpy as np
import pandas as pd
import pytest

from estimation import InputError, read

RNG = np.random.default_rng(7)
COUNTS = (lambda drawn: drawn[drawn > 0])(RNG.poisson(RNG.gamma(4, 0.2, 900)))
N = len(COUNTS)
PEOPLE = pd.DataFrame(
    {
        "who": RNG.choice(89_999, N, replace=False) + 10_000,
        "count": COUNTS,
        "sex": RNG.choice(["F", "M"], N),
        "age": RNG.integers(18, 70, N),
        "town": RNG.choice(["Aby", "Bew", "Cor"], N),
    }
)
LOG = PEOPLE.loc[PEOPLE.index.repeat(COUNTS)].assign(
    day=np.concatenate([RNG.choice(365, count, replace=False) for count in COUNTS])
)
LOG = LOG.sort_values("day").reset_index(drop=True)
DAY = pd.Timestamp("2023-01-01") + pd.to_timedelta(LOG["day"], "D")
ROW = np.arange(len(LOG))
BORN = pd.Timestamp("2023-01-01") - pd.to_timedelta(LOG["age"] * 365 + LOG["who"] % 300, "D")
FREQUENCIES = np.bincount(COUNTS)[1:]
TIMES = np.arange(1, len(FREQUENCIES) + 1)
TOWNS = pd.crosstab(PEOPLE["town"], PEOPLE["count"]).rename_axis(columns=None)
SEXES = pd.crosstab(PEOPLE["sex"], PEOPLE["count"]).rename_axis(columns=None)
TICKS = RNG.permuted(np.arange(8) < COUNTS[:, None], axis=1)


def frame(**columns):
    return pd.DataFrame({name.replace("__", " "): np.asarray(values) for name, values in columns.items()})


def plus(table, *rows):
    return pd.concat([table.astype(object), pd.DataFrame(list(rows), columns=table.columns)], ignore_index=True)


def word(number):
    return "".join("bcdfgaeiou"[int(digit)] for digit in str(number)).capitalize()


def subtotalled():
    parts = pd.crosstab([PEOPLE["town"], PEOPLE["sex"]], PEOPLE["count"])
    rows = []
    for town, block in parts.groupby(level=0):
        rows += [[town, *block.sum()], *([f"{town} {sex}", *row] for (_, sex), row in block.iterrows())]
    return pd.DataFrame(rows, columns=["Gebiet", *(f"{count} Mal" for count in parts.columns)])


def long_with_margin():
    table = PEOPLE.groupby(["town", "sex", "count"]).size().reset_index(name="effectif")
    both = table.groupby(["town", "count"], as_index=False)["effectif"].sum().assign(sex="H+F")
    return pd.concat([table, both]).rename(columns={"count": "passages"})


EXPORTS = {
    "german_police": lambda: frame(Vorgangsnummer=ROW + 7000, Personennummer=LOG.who, Tatdatum=DAY.dt.strftime("%d.%m.%Y"), Geburtsdatum=BORN, Alter=LOG.age),
    "french_shelter": lambda: pd.DataFrame({"N° usager": LOG.who, "Date d'entrée": DAY, "Date de sortie": DAY + pd.Timedelta(days=3), "Nuits": RNG.geometric(0.6, len(LOG))}),
    "spanish_clinic": lambda: frame(NHC=[f"H{who}" for who in LOG.who], Fecha=DAY, Edad=LOG.age, Prioridad=RNG.integers(1, 6, len(LOG))),
    "polish_drivers": lambda: frame(Lp=ROW + 1, PESEL=LOG.who * 1000003, Data__zdarzenia=DAY, Promile=RNG.random(len(LOG)).round(2)),
    "no_telling_headings": lambda: frame(v1=LOG.who, v2=DAY, v3=LOG.age),
    "row_number_called_id": lambda: frame(id=ROW, client_ref=LOG.who, officer_id=RNG.integers(100, 130, len(LOG)), date=DAY),
    "household_and_person": lambda: frame(HouseholdID=LOG.who // 400, PersonalID=LOG.who, EnrollmentID=ROW, EntryDate=DAY, DateUpdated=DAY + pd.Timedelta(days=9)),
    "names_and_birth_only": lambda: frame(First__name=[word(who % 40) for who in LOG.who], Last__name=[word(who // 400) for who in LOG.who], DOB=BORN, Booked=DAY),
    "surname_and_unknown_number": lambda: frame(Surname=[word(who % 150) for who in LOG.who], PNC=[f"{who}K" for who in LOG.who], Date=DAY),
    "counts_in_words": lambda: frame(Seen=["once", "twice", *(f"{count} times" for count in TIMES[2:])], Clients=FREQUENCIES),
    "a_small_year_beside_a_large": lambda: pd.DataFrame({"k": TIMES, "2022": FREQUENCIES - (TIMES < 4), "2023": (TIMES < 4) * 1}),
    "count_of_one_on_each_row": lambda: frame(client_id=LOG.who, date=DAY, count=np.ones(len(LOG), int)),
    "persons_total_on_each_row": lambda: frame(client_id=LOG.who, date=DAY, visits=LOG["count"]),
    "filler_number": lambda: plus(frame(ssn=LOG.who, date=DAY.dt.date), *[["999-99-9999", "2023-05-01"]] * 20, *[["000-00-0000", "2023-06-01"]] * 14),
    "dutch_unknown": lambda: plus(frame(BSN=LOG.who, Datum=DAY.dt.date), *[["Onbekend", "2023-05-01"]] * 9),
    "formula_wrapped": lambda: frame(id=[f'="{who}"' if row % 2 else f" {who}" for row, who in enumerate(LOG.who)], date=DAY),
    "people_in_polish": lambda: frame(wiek=PEOPLE.age, liczba__zatrzymań=COUNTS, dzieci=RNG.poisson(0.8, N), waga=RNG.integers(50, 110, N)),
    "people_with_weight_in_kilos": lambda: frame(visits=COUNTS, weight=RNG.integers(50, 110, N), persons=RNG.integers(1, 5, N), patient_no=PEOPLE.who),
    "people_with_flags": lambda: frame(contacts=COUNTS, drug1=RNG.integers(0, 2, N), drug2=RNG.integers(0, 2, N), drug3=RNG.integers(0, 2, N)),
    "people_with_sum_and_codes": lambda: plus(frame(naam=[word(w) for w in PEOPLE.who], aanhoudingen=COUNTS), ["Xa", -9], ["Xb", -9], ["Alles bij elkaar", COUNTS.sum()]),
    "spss_frequencies": lambda: frame(Valid=TIMES, Frequency=FREQUENCIES, Percent=(100 * FREQUENCIES / N).round(1), Cumulative__Percent=(100 * FREQUENCIES.cumsum() / N).round(1)),
    "frequencies_with_records_and_sum": lambda: plus(frame(a=TIMES, b=FREQUENCIES, c=TIMES * FREQUENCIES), ["Wszyscy", N, COUNTS.sum()]),
    "column_for_each_sex_and_both": lambda: frame(Veces=SEXES.columns, Mujeres=SEXES.loc["F"], Hombres=SEXES.loc["M"], Conjunto=SEXES.sum()),
    "wide_with_country_on_top": lambda: pd.concat([TOWNS.sum().to_frame("Nederland").T, TOWNS]).rename(columns=lambda count: f"{count} keer").reset_index(),
    "wide_with_subtotals": subtotalled,
    "wide_with_signed_percentages": lambda: plus(TOWNS.reset_index(), ["share", *(f"{100 * n / N:.1f}%" for n in TOWNS.sum())]),
    "margins_without_their_trait": lambda: pd.concat([SEXES, TOWNS]).add_prefix("f").reset_index(),
    "long_with_a_margin": long_with_margin,
    "nights_with_crosses": lambda: pd.DataFrame(np.where(TICKS, "x", ""), columns=[f"2023-01-{night:02}" for night in range(9, 17)]).assign(guest=PEOPLE.who, male=PEOPLE.sex == "M"),
    "histories_with_their_sum": lambda: pd.DataFrame(TICKS.astype(int)).add_prefix("week ").assign(visits=COUNTS),
    "histories_without_leading_zeros": lambda: frame(history=TICKS @ 10 ** np.arange(8), sex=PEOPLE.sex),
}  # fmt: skip


def frequencies(register):
    return np.bincount(register.counts, register.weights)[1:].tolist()


@pytest.mark.parametrize("name", EXPORTS)
def test_an_export_gives_the_same_people_with_no_question(name, tmp_path):
    EXPORTS[name]().to_csv(tmp_path / "export.csv", index=False)
    assert frequencies(read(tmp_path / "export.csv")) == FREQUENCIES.tolist()


def spelled(rng):
    """The log's identifiers, some of them in a second spelling."""
    first = rng.choice(["{}", "AB{}", "ab-{}", "00{}", "Zoë {}"])
    second = {
        "{}": ["{}.0", " {} ", "000{}", "'{}"],
        "AB{}": ["ab{}", "AB {}", "AB-{}", "ＡＢ{}"],
        "ab-{}": ["AB-{} ", "ab{}", "ab/{}"],
        "00{}": ["{}", "00{}\u00a0"],
        "Zoë {}": ["Zoe\u0308 {}", "ZOË  {}", "Zoe {}"],
    }[first]
    forms = np.where(rng.random(len(LOG)) < 0.4, rng.choice(second), first)
    return [form.format(who) for form, who in zip(forms, LOG.who, strict=True)]


def random_table(rng):
    def heading(*names):
        return str(rng.choice(names))

    count = heading("count", "Aantal keer", "Festnahmen", "veces", "k", "n", "A")
    people = heading("people", "Personen", "effectif", "liczba osób", "N obs", "B")
    shape = rng.integers(7)
    if shape < 2:
        who, when = heading("id", "Klientennummer", "id_osoby", "C"), heading("date", "Datum", "fecha", "D")
        table = pd.DataFrame({who: spelled(rng), when: DAY.dt.strftime(heading("%Y-%m-%d", "%d/%m/%Y", "%d %b %Y"))})
        table = table.assign(**LOG[["sex", "age"]]) if shape else table
        return plus(table, *[[heading("UNKNOWN", "#N/A", "999999"), *table.iloc[0, 1:]]] * rng.choice([0, 25]))
    if shape == 2:
        return PEOPLE.drop(columns="who").rename(columns={"count": count})
    if shape == 3:
        table = PEOPLE.groupby([*rng.choice(["sex", "town"], rng.integers(3), replace=False), "count"]).size()
        return table.reset_index(name=people).rename(columns={"count": count})
    if shape == 4:
        table = TOWNS.add_prefix(heading("", "f", "n_")).reset_index()
        return plus(table, *[[heading("Land", "Razem"), *TOWNS.sum()]] * rng.integers(2))
    if shape == 5:
        return TOWNS.T.rename_axis(count).reset_index()
    if rng.random() < 0.5:
        return pd.DataFrame(TICKS.astype(int)).rename(columns=lambda place: f"t{place + 1}")
    histories = pd.Series(["".join(row) for row in TICKS.astype(int).astype(str)], name=heading("ch", "E"))
    return histories.value_counts().reset_index(name=people)


@pytest.mark.parametrize("seed", range(80))
def test_any_shape_dialect_and_spelling_gives_the_same_people_or_asks(seed, tmp_path):
    rng = np.random.default_rng(seed)
    table, path = random_table(rng), tmp_path / "register.csv"
    table = table[rng.permutation(table.columns.to_numpy(object))] if rng.random() < 0.3 else table
    table.to_csv(
        path, index=False, sep=rng.choice(list(",;\t|")), encoding=rng.choice(["utf-8", "utf-8-sig", "utf-16"])
    )
    try:
        register = read(path)
    except InputError as question:
        remedies = question.remedies
    else:
        if frequencies(register) == FREQUENCIES.tolist():
            return
        remedies = [remedy for note in register.notes if note.warning for remedy in note.remedies]
    answers = [
        read(path, **remedy.patch.get("roles", {}), **remedy.patch.get("preparation", {})) for remedy in remedies
    ]
    assert FREQUENCIES.tolist() in map(frequencies, answers)
