"""Simulated exports in which a wrong reading lies close to the right one, and clean ones that must raise no doubt."""

import numpy as np
import pandas as pd
import pyreadstat
import pytest

from estimation import InputError, read

RNG = np.random.default_rng(11)
COUNTS = np.repeat([1, 2, 3, 4], [120, 50, 20, 10])
IDS = RNG.choice(800_000, len(COUNTS), replace=False) + 100_000
WHO = np.repeat(IDS, COUNTS)
DAYS = pd.Timestamp("2023-01-01") + pd.to_timedelta(np.concatenate([RNG.choice(365, n, False) for n in COUNTS]), "D")
ROW = np.arange(len(WHO))
LOG = pd.DataFrame({"id": WHO, "date": DAYS})
PEOPLE = pd.DataFrame({"id": IDS, "sex": RNG.choice(["F", "M"], len(IDS)), "visits": COUNTS})
CASES = pd.DataFrame({"case": [f"K{row}" for row in ROW], "person": WHO, "date": DAYS})


def csv(frame, header=None):
    return frame.to_csv(index=False, header=header or True)


def respelt(spelling):
    return csv(LOG.assign(id=[spelling.format(who) if row % 2 else who for row, who in enumerate(WHO)]))


RIGHT = {
    "row numbers beside falling identifiers": csv(
        pd.DataFrame({"V1": ROW + 1, "V2": np.append([990_000, 600_001, 500_001], WHO[3:]), "V3": DAYS, "V4": 18 + WHO % 50})
    ),
    "people numbered from one": csv(LOG.assign(id=np.repeat(np.r_[3:171, 2, 171:201, 1], COUNTS)), ["nr", "datum"]),
    "percentages beside the people": "group,1,2,3,4\nall,120 (60%),50 (25%),20 (10%),10 (5%)\n",
    "percentages under the people": ",1,2,3,4\nall,120,50,20,10\n,(60.0),(25.0),(10.0),(5.0)\n",
    "a second header row with a gap": csv(LOG, ["id", "Visit"]).replace("\n", "\n,date\n", 1),
    "numbered headings": csv(LOG, ["x1", "x2"]),
    "a guest with nights": csv(LOG.assign(n=RNG.geometric(0.6, len(LOG))), ["guest", "checkin", "nights"]),
    "three zeros after the point": respelt("{}.000"),
    "a block of titles": "Report,Arrests\nRun by,Records unit\nPeriod,2023\n" + csv(LOG),
    "titles with dates": "City police,Records,Page 1\nFrom,2023-01-01,2023-12-31\nUnit,All,Final\n\n" + csv(PEOPLE),
    "questions under codes": "Q1,Q2,Q3\n" + csv(PEOPLE, ["Respondent number", "Your sex?", "How many times?"]),
    "descriptions under headings": csv(PEOPLE).replace("\n", "\nAs on the card,As stated,During the year\n", 1),
    "closing prose": csv(PEOPLE) + "Data are provisional, subject to revision, and confidential.\n",
    "a last row with spaces": csv(PEOPLE.iloc[:-1]) + "Ann de Vries, F, 4\n",
    "counts in words": "Veces,Personas\nUna vez,120\nDos veces,50\nTres veces,20\nCuatro veces,10\n",
    "headings in words": "gebied,eenmaal,tweemaal,driemaal,viermaal\na,70,30,9,6\nb,50,20,11,4\n",
    "swapped under both headings": "aantal,frequentie\n120,1\n50,2\n20,3\n10,4\n",
    "a code that many share": "a,b\n1,120\n2,50\n3,20\n4,10\n99,60\n",
    "a postcode that repeats": csv(PEOPLE.assign(postcode=1000 + IDS % 300, date=DAYS[: len(IDS)])),
    "one day at other times": csv(LOG.assign(date=DAYS[0] + pd.to_timedelta(WHO % 300, "D") + pd.to_timedelta(ROW, "min"))),
    "one day by chance": csv(LOG.assign(date=DAYS[0] + pd.to_timedelta(RNG.integers(7, size=len(LOG)), "D"))),
}  # fmt: skip
MENDED = {
    "a word with two records": (csv(LOG) + "EXPUNGED,2023-03-01\nEXPUNGED,2023-05-01\n", "placeholder-ids"),
    "zeros after letters": (csv(LOG) + "FR00000,2023-03-01\nFR00000,2023-05-01\n", "placeholder-ids"),
    "a number sign": (respelt("#{}"), "id-spellings"),
    "a case before its person": (csv(pd.concat([CASES, CASES[::2]]), ["Akte", "Verdachte", "Dag"]), None),
}


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (tmp_path / "a.csv").write_text(text)
        return tmp_path / "a.csv"

    return save


def counts(register):
    return sorted(np.repeat(register.counts, register.weights.astype(int)))


def warnings(register):
    return [note for note in register.notes if note.warning]


@pytest.mark.parametrize("name", RIGHT)
def test_it_is_read_without_a_question_or_a_warning(name, saved):
    register = read(saved(RIGHT[name]))
    assert counts(register) == list(COUNTS)
    assert [note.code for note in warnings(register)] == (["no-count"] if "99,60" in RIGHT[name] else [])


@pytest.mark.parametrize("name", MENDED)
def test_the_first_remedy_of_its_warning_mends_it(name, saved):
    text, code = MENDED[name]
    (warning,) = warnings(read(saved(text)))
    patch = warning.remedies[0].patch
    assert code in (None, warning.code)
    assert counts(read(saved(text), **patch.get("roles", {}), **patch.get("preparation", {}))) == list(COUNTS)


def test_an_identifier_that_is_written_once_holds_for_the_rows_below(saved):
    path = saved(csv(LOG.assign(id=LOG["id"].astype(str).mask(LOG["id"].duplicated(), ""))))
    register = read(path)
    assert (counts(register), [note.code for note in warnings(register)]) == (list(COUNTS), ["ids-above"])
    assert read(path, checks={"ids-above": "accept"}).counts.max() == 1


def test_a_column_that_repeats_only_in_copies_is_not_taken_for_the_person():
    frame = pd.concat([CASES, CASES[::4]])[["person", "case"]].set_axis(["a", "b"], axis=1)
    assert counts(read(frame, duplicates="drop")) == list(COUNTS)
    with pytest.raises(InputError, match="Say which is right"):
        read(frame)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("times,people\n1,\n2,\n3,\n", "“people” is empty"),
        ("area,times,people\na,1,120\na,2,<10\nb,1,90\nb,2,21\nb,3,c\n", "“<10” in column “people”"),
        ("name,count\nAnn,many\nBob,1\nCy,2\nDi,1\n", "“many” in column “count”"),
    ],
)
def test_numbers_that_cannot_be_read_are_refused(text, message, saved):
    with pytest.raises(InputError, match=message):
        read(saved(text))


@pytest.mark.parametrize("people", [[10, 0, 1], [10, 1, 0], [11, 10, 1], [1, 0, 1], [100, 10, 1], [110, 11, 1, 0]])
@pytest.mark.parametrize("heading", ["frequency", "people", "n"])
def test_numbers_of_people_made_of_ones_and_zeros_are_no_histories(people, heading):
    assert read(pd.DataFrame({"count": range(1, len(people) + 1), heading: people})).observed == sum(people)


def test_dates_across_a_row_get_a_warning():
    frame = pd.DataFrame({"id": IDS, "date1": DAYS[: len(IDS)], "date2": DAYS[: len(IDS)].where(COUNTS > 1)})
    assert [note.code for note in warnings(read(frame))] == ["dates-across"]


def test_a_code_labelled_as_refused_is_no_count(tmp_path):
    frame = pd.DataFrame({"keer": [*COUNTS, 9.0, 9.0]})
    pyreadstat.write_sav(frame, str(tmp_path / "a.sav"), variable_value_labels={"keer": {9: "Refused"}})
    assert counts(read(tmp_path / "a.sav")) == list(COUNTS)
