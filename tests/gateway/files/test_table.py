"""The table of ages, as people save it."""

import unicodedata

import openpyxl
import pytest

from gateway.files import read_table
from scoring.errors import InputError

CLEAN = "file,person,age\na 1.bdf,Müller,67.5\nb.bdf,007,71\n"
EXPECTED = [("a 1.bdf", "Müller", 67.5), ("b.bdf", "007", 71)]
SAME = {
    "clean": CLEAN.encode(),
    "utf-8 mark": CLEAN.encode("utf-8-sig"),
    "utf-16 and tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "european": CLEAN.replace(",", ";").replace("67.5", "67,5").encode("cp1252"),
    "decomposed accents": unicodedata.normalize("NFD", CLEAN).encode(),
    "titles and empty rows": ("Clinic, 2024\n\n" + CLEAN.replace("\nb", "\n,,\nb")).encode(),
    "other headings": CLEAN.replace("file,person,age", "FileName, PERSON ,Age (years)").encode(),
    "units and totals": (CLEAN.replace("age\n", "age\n,,(years)\n") + "Total,,138.5\n").encode(),
}


def read(path):
    rows = read_table(path, {"file": ["file_name"], "age": []}, {"person": [], "sex": []})
    return [(row.text("file"), row.text("person"), row.number("age")) for row in rows]


@pytest.mark.parametrize("content", SAME.values(), ids=SAME)
def test_the_way_a_table_was_saved_changes_nothing(tmp_path, content):
    (tmp_path / "ages.csv").write_bytes(content)
    assert read(tmp_path / "ages.csv") == EXPECTED


def test_names_in_a_cyrillic_code_page_survive(tmp_path):
    (tmp_path / "ages.csv").write_bytes(CLEAN.replace("Müller", "Первый пациент").encode("cp1251"))
    assert read(tmp_path / "ages.csv")[0][1] == "Первый пациент"


def test_the_table_is_found_on_any_sheet_of_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    sheet = book.create_sheet()
    for row in [("File", "Person", "Age"), *EXPECTED]:
        sheet.append(row)
    book.save(tmp_path / "ages.xlsx")
    assert read(tmp_path / "ages.xlsx") == EXPECTED


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (CLEAN.replace("71", "old"), "row 3: age is 'old'"),
        (CLEAN.replace("67.5", "67,5"), "Row 2 has 4 cells"),
        (CLEAN.replace("age", "born"), "no column headed age. Its columns are file, person, born"),
        (CLEAN.replace("person", "Age"), "2 columns headed age"),
    ],
)
def test_a_faulty_table_is_refused_by_name(tmp_path, content, cause):
    (tmp_path / "ages.csv").write_text(content)
    with pytest.raises(InputError, match=cause):
        read(tmp_path / "ages.csv")
