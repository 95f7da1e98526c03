import datetime
import gzip
import io
import pickle
import random
from contextlib import suppress

import openpyxl
import pytest

from btw_core import AmbiguousFileError, InputError, read_record
from btw_core.records import table
from btw_core.records.reading import ColumnInDoubt, record_from_bytes, sample_record
from btw_core.records.recognition import looks_like_record
from scripts import sample_record as script


def read(text, column=None):
    return record_from_bytes(text.encode(), "log.csv", column)


def workbook(**sheets):
    book, file = openpyxl.Workbook(write_only=True), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


# Each holds the sizes 310.5, 45 and 1200, under this heading and in this unit.
AWKWARD = {
    "bare": ("310.5\n45\n1200\n", "", ""),
    "bare, with decimal commas": ("310,5\n45,0\n1200,0\n", "", ""),
    "bare, with thousands": ("310.5\n45\n1,200\n", "", ""),
    "spaced thousands": ("Load lost (MW)\n310,5\n45\n1 200\n", "Load lost (MW)", "MW"),
    "title and unit": ("Outages, 2004 on\n\nLost\nMW\n310.5\n45\n1.2e3\n", "Lost", "MW"),
    "comments": ("# A log\nloss_mw\n310.5\n# checked\n45\n1200\n", "loss_mw", "MW"),
    "full-width brackets": ("Lost （MW）\n310.5\n45\n1200\n", "Lost （MW）", "MW"),
    "unit in each cell": ("Lost\n310.5 MW\n45 MW\n1200MW\n", "Lost", "MW"),
    "money": ('Site,Cost\na,€310.50\nb,€45.00\nc,"€1,200.00"\n', "Cost", "€"),
    "blanks": ("Site,MW\na,NA\nb,310.5\nc,\nd,0\ne,45\nf,unknown\ng,1200\nh,-9\n", "MW", "MW"),
    "word first": ("Lost\nunknown\n310.5\n45\n1200\n", "Lost", ""),
    "German": ("Ort;Ausfall [kW]\na;310,5\nb;45\nc;1.200\n", "Ausfall [kW]", "kW"),
    "row of units": ("Log\nSite,Lost\n,megawatts\na,310.5\nb,45\nc,1200\n", "Lost", "MW"),
    "notes above": ("Year:,2024\nBy:,Ann\nSite,Lost\na,310.5\nb,45\nc,1200\n", "Lost", ""),
    "number in a title": ("Report,7\nSite,Lost\na,310.5\nb,45\nc,1200\n", "Lost", ""),
    "total": ("Site,Lost\na,310.5\nb,45\nc,1200\nTotal,1555.5\n", "Lost", ""),
    "total blackout": ("Site,Kind,Lost\na,Total,310.5\nb,Part,45\nc,Total,1200\n", "Lost", ""),
    "footnote": ("Lost\n310.5\n45\n1200\nSource: the 2024 report\n", "Lost", ""),
    "repeated headings": ("Site,Lost\na,310.5\nSite,Lost\nb,45\nc,1200\n", "Lost", ""),
    "pandas": (",Lost\n0,310.5\n1,45\n2,1200\n", "Lost", ""),
    "R": ('"Site","Lost"\n"1","a",310.5\n"2","b",45\n"3","c",1200\n', "Lost", ""),
    "ids": ("Event ID\tMonth\tLost\n71\t3\t310.5\n90\t1\t45\n94\t7\t1200\n", "Lost", ""),
    "no headings": ("2004-03-01,310.5\n2005-01-09,45\n2009-11-30,1200\n", "", ""),
    "last cell blank": ("Lost,Note\n310.5\n45,storm\n1200,\n", "Lost", ""),
}


@pytest.mark.parametrize(("text", "column", "unit"), AWKWARD.values(), ids=AWKWARD)
def test_awkward_tables_give_the_same_sizes(text, column, unit):
    record = read(text)
    assert (record.sizes.tolist(), record.column, record.unit) == ([310.5, 45, 1200], column, unit)


@pytest.mark.parametrize("heading", ["Year,MW\n", ""])
@pytest.mark.parametrize("separator", ", ")
def test_years_beside_sizes_are_not_read_as_one_number(heading, separator):
    record = read(f"{heading}2004,350\n2004,120\n2013,900\n".replace(",", separator))
    assert (record.sizes.tolist(), record.years) == ([350, 120, 900], 10)


@pytest.mark.parametrize("mark", ",.")
def test_a_mark_among_whole_numbers_groups_thousands(mark):
    record = read(f"350\n1{mark}200\n45\n570{mark}000\n9\n")
    assert record.sizes.tolist() == [350, 1200, 45, 570_000, 9]
    assert "read as 1234" in record.remarks[0]


def test_what_is_left_out_is_counted():
    (remark,) = read(AWKWARD["blanks"][0]).remarks
    assert remark.endswith("2 blank, 1 with words, 1 zero, 1 negative.")


@pytest.mark.parametrize(
    ("first", "last"),
    [
        ("2004-03-25", "2014-03-25"),
        ("2004-03-25T10:15:00Z", "2014-03-25 23:59"),
        ("25/03/2004", "25/03/2014"),
        ("3/25/04 4:10 PM", "3/25/14"),
        ("25.3.1994", "25.3.2004"),
        ("01/02/2004", "01/02/2014"),
        ("25-Mar-96", "25-Mar-06"),
        ("Thursday, March 25, 2004", "25th March 2014"),
        ("2004-03", "Mar 2014"),
        ("20040325", "20140325"),
        ("38071", "41723"),
        ("2004", "2013"),
    ],
)
def test_ten_years_however_the_dates_are_written(first, last):
    record = read(f"Date;Lost\n{last};30\n;8\n{first};\n{first};12\n")
    assert record.years == pytest.approx(10, abs=0.01)
    assert "“Date”" in record.remarks[-1]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Date,Lost\n01/02/2004,3\n01/11/2005,4\n", "Days and months"),
        ("Date,Lost\n2004-01-01,3\n2004-01-01,4\n", "are the same"),
        ("Built,Failed,Lost\n1950-01-01,2004-01-01,3\n1990-01-01,2009-01-01,4\n", "different"),
        ("Date,Lost\n" + "".join(f"{y}-01-01,3\n" for y in (*range(2000, 2020), 2204)), "mistyped"),
    ],
)
def test_unclear_dates_give_no_years_and_say_why(text, cause):
    record = read(text)
    assert record.years is None
    assert cause in record.remarks[-1]


def test_a_column_in_doubt_is_asked_for():
    text = "No,Year,Customers,Lost (MW)\n1,2004,9000,12\n2,2005,100,3\n3,2009,70,1\n"
    with pytest.raises(ColumnInDoubt) as caught:
        read(text)
    assert pickle.loads(pickle.dumps(caught.value)).choices == ["Customers", "Lost (MW)"]
    assert read(text, "lost").sizes.tolist() == read(text, "4").sizes.tolist() == [12, 3, 1]


def test_a_workbook_with_titles_units_and_dates():
    rows = [["Outage log"], [], ["Began", "Lost"], [None, "MW"]]
    rows += [[datetime.datetime(2000 + k, 5, 1), size] for k, size in enumerate([12.5, None, 300])]
    record = record_from_bytes(workbook(log=rows), "log.xlsx")
    assert (record.sizes.tolist(), record.unit, round(record.years, 2)) == ([12.5, 300], "MW", 2)
    both = workbook(north=rows, south=rows[:-1])
    with pytest.raises(AmbiguousFileError) as caught:
        record_from_bytes(both, "log.xlsx")
    assert caught.value.choices == ["north", "south"]
    assert record_from_bytes(both, "log.xlsx", sheet="south").sizes.tolist() == [12.5]


@pytest.mark.parametrize(
    ("text", "column", "cause"),
    [
        ("", None, "empty"),
        ("Lost\n", None, "no column of numbers"),
        ("from,to\na,b\nb,c\n", None, "no column of numbers"),
        ("Date,Site\n2004-01-01,a\n2005-01-01,b\n", None, "None of the columns"),
        ("Lost\n0\n0\n", None, "no number above 0"),
        ("Site,Lost\na,3\n", "Load", "no column “Load”"),
        ("Site,Lost\na,3\n", "Site", "no number above 0"),
        ("Lost\n12\n>5000\n40\n", None, "Line 3 has “>5000”"),
        ("Lost\nabout 90\n12\n40\n", None, "Line 2 has “about 90”"),
        ("Lost\n12 MW\n400 kW\n", None, "mixes the units"),
        ("Lost\n1,200\n3,450\n", None, "Line 2 has “1,200”, whose mark"),
        ("Site,Lost\na,12\nb,1,200\nc,7\n", None, "Line 3 has 3 columns"),
    ],
)
def test_refusals_name_the_cause(text, column, cause):
    with pytest.raises(InputError, match=cause):
        read(text, column)


def test_a_record_is_bounded(monkeypatch):
    with pytest.raises(InputError, match="50 MB"):
        record_from_bytes(gzip.compress(b"1\n" * 26_000_000, 1), "log.gz")
    monkeypatch.setattr(table, "MOST_ROWS", 1000)
    with pytest.raises(InputError, match="1,000 rows"):
        read("1\n" * 1001)


def test_a_source_must_be_a_file(tmp_path):
    for source, cause in ((tmp_path / "none.csv", "Cannot read"), ([1, 2], "path of a file")):
        with pytest.raises(InputError, match=cause):
            read_record(source)


def test_random_damage_raises_only_input_errors():
    chance, texts = random.Random(1), [own[0] for own in AWKWARD.values()]
    for _ in range(1500):
        text = list(chance.choice(texts))
        for _ in range(chance.randint(1, 4)):
            at = chance.randrange(len(text))
            text[at : at + chance.randint(0, 6)] = chance.choice('\n\n,,;"#-/ \t0.²(é:|')
        looks_like_record("".join(text).encode())
        with suppress(InputError):
            assert (read("".join(text)).sizes > 0).all()


def test_the_sample_is_what_its_script_writes():
    assert (script.FOLDER / "outages.csv").read_text("utf-8") == script.text()
    record = sample_record()
    assert (record.unit, round(record.years)) == ("MW", 20)


def test_records_are_told_from_networks_and_tables_of_nodes():
    sizes = "".join(f"{1.3**k:.1f}\n" for k in range(30))
    records = [sizes, script.text(), "Lost (MW)\n3\n4\n", AWKWARD["no headings"][0]]
    others = [
        (script.FOLDER / "buses.csv").read_text("utf-8"),
        (script.FOLDER / "lines.csv").read_text("utf-8"),
        "".join(f"{3 * k}\n" for k in range(30)),
        "1,2\n2,3\n3,4\n4,1\n",
        "1,20\n1,31\n2,900\n" * 10,
        "Date,From,To,Loss\n2004-01-01,a,b,3\n2005-01-01,b,c,4\n",
        "Date,Buyer,Seller,Amount\n"
        + "".join(f"2004-01-0{k},n{k},n{k + 1},{k * k}\n" for k in range(1, 9)),
        "Name,Year built,Load\na,1950,3\nb,1990,4\n",
        "\0\1\2",
    ]
    assert [text for text in records if not looks_like_record(text.encode())] == []
    assert [text for text in others if looks_like_record(text.encode())] == []
