"""Which columns and rows are read, however the table is laid out."""

import re
import shlex

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from popdyn_course.data.sheets import option

pytestmark = pytest.mark.filterwarnings("error")
T, N = [0, 2, 4, 6, 8], [10, 46, 167, 356, 462]
YEARS = [2014, 2016, 2018, 2020, 2022]


def table(*columns, gap=","):
    """Text from columns, each a name and then its cells."""
    return "".join(gap.join(map(str, row)) + "\n" for row in zip(*columns, strict=True))


def pair(found):
    return [column.tolist() for column in found]


@pytest.mark.parametrize("gap", [" ", "\t", ";", ","])
@pytest.mark.parametrize("names", [("time", "count"), ("x", "y")])
@pytest.mark.parametrize(
    "rows", ['"1" "2" "3" "4" "5"', '"8" "9" "12" "11" "30"', '"a" "b" "c" "d" "e"', "a b c d e"]
)
def test_row_names_from_r_are_not_the_time(read, gap, names, rows):
    text = gap.join(f'"{name}"' for name in names) + "\n" + table(rows.split(), T, N, gap=gap)
    found = read(text)
    assert pair(found) == [T, N] and found.columns[:2] == names and "row numbers" in found.caveat


@pytest.mark.parametrize("gap", [" ", "\t"])
def test_other_tables_from_r(read, gap):
    unquoted = f"t{gap}n{gap}site\n" + table(range(1, 6), T, N, "aaaaa", gap=gap)
    assert pair(read(unquoted)) == [T, N]
    by_year = f'"hare"{gap}"lynx"\n' + table([f'"{y}"' for y in YEARS], N, T, gap=gap)
    assert pair(read(by_year)) == [YEARS, N]


def test_an_unnamed_last_column_is_not_taken_for_r(read):
    assert pair(read("year\tn\n" + table(YEARS, N, T, gap="\t"))) == [YEARS, N]
    assert pair(read("day\tn\n" + table(range(1, 6), N, "abcde", gap="\t")))[1] == N


@pytest.mark.parametrize(
    "column",
    [
        *(
            [name, 29.5, 34.6, 36.4, 36.9, 37.1]
            for name in ("T° 600", "Temp. [°C]", "Temperature(¡C)", "temp_C", "T (℃)", "水温", "pH")
        ),
        *(
            [name, 1, 2, 1, 3, 2]
            for name in ("rep", "Replicate #", "Area Code", "site_id", "地域コード")
        ),
        ["和暦", 26, 28, 30, 2, 4],
        ["nengo", 26, 28, 30, 2, 4],
        ["Elapsed time (h)", 0, 5, 9, 11, 12],
        ["prefecture", 13, 13, 13, 13, 13],
        ["sample", 1, 2, 3, 4, 5],
        ["observer", *"ABCDE"],
        ["label", "H26", "H28", "H30", "R2", "R4"],
    ],
)
def test_a_second_column_that_is_no_count_is_passed_over_aloud(read, column):
    with pytest.warns(UserWarning, match="looks like .*, so 'A1' was read"):
        found = read(table(["year", *YEARS], column, ["A1", *N]))
    assert pair(found) == [YEARS, N] and "'A1' against 'year'" in found.credit
    with pytest.raises(ValueError, match="which of 'A1', 'H2' .*--column A1"):
        read(table(["year", *YEARS], column, ["A1", *N], ["H2", *N]))


@pytest.mark.parametrize(
    "name", ["rep 1", "rep1", "T cells", "T", "25°C", "tank", "treatment", "age 0", "H1", "S1-1"]
)
def test_the_second_column_stays_the_default_if_it_may_be_a_count(read, name):
    assert read(table(["day", *T], [name, *N], ["count", *N[::-1]])).y.tolist() == N


def test_a_temperature_is_read_if_it_is_asked_for_or_alone(read):
    text = table(["t", *T], ["temp", *N], ["n", *T])
    assert read(text, column="temp").y.tolist() == N
    assert read(table(["t", *T], ["temp", *N])).y.tolist() == N


def long(groups, name="treatment"):
    counts = [*N, *(2 * n for n in N)]
    return table(["t", *T, *T], ["n", *counts], [name, *np.repeat(groups, 5)])


@pytest.mark.parametrize(
    ("groups", "wanted"),
    [(["control", "drug"], "Drug"), (["0", "10.0"], 10), (["対照", "薬 Ａ"], "薬 A")],
)
def test_pooling_is_announced_and_where_chooses(read, groups, wanted):
    with pytest.warns(UserWarning, match="pooled. Column 'treatment' splits.*--where"):
        assert len(read(long(groups)).t) == 10
    assert pair(read(long(groups), where={"treatment": wanted})) == [T, [2 * n for n in N]]


def test_other_ways_to_write_groups(read):
    merged = table(["t", *T, *T], ["n", *N, *T], ["tank", "A", *[""] * 4, "B", *[""] * 4])
    apart = table(["t", *T, 1, 3, 5], ["n", *N, 1, 2, 3], ["tank", *"AAAAABBB"])
    by_time = table(["t", *np.repeat(T, 2)], ["n", *np.repeat(N, 2)], ["tank", *"AB" * 5])
    for text in (merged, apart, by_time):
        with pytest.warns(UserWarning, match="'tank' splits the rows into 'A', 'B'"):
            read(text)
        assert pair(read(text, where={"tank": "A"})) == [T, N]
    doses = table(["t", *T, *T], ["dose", *[0] * 5, *[5] * 5], ["n", *N, *N])
    with pytest.warns(UserWarning) as told:
        assert read(doses).columns[1] == "n"
    assert ["number of a group" in str(w.message) for w in told] == [True, False]


def test_what_is_no_reason_for_a_warning(read):
    assert "'rep' splits" in read(long([1, 2], "rep")).caveat
    assert "splits" not in read(table(["t", *T], ["n", *N], ["weather", *"aabab"])).caveat


@pytest.mark.parametrize(
    ("where", "message"),
    [
        ({"treatment": "none"}, "No row has 'treatment' = 'none'. There is: 'a', 'b'"),
        ({"tank": "a"}, "no column 'tank'"),
        ("treatment=a", "columns and values"),
    ],
)
def test_a_wrong_where(read, where, message):
    with pytest.raises(ValueError, match=message):
        read(long(["a", "b"]), where=where)


def test_several_columns_keep_a_row_if_any_has_a_count(read):
    with pytest.warns(UserWarning, match="Left out row 4"):
        found = read("t,a,b,c\n0,1,,5\n1,,2,6\n2,,,7\n", column=["b", "a"])
    assert found.columns == ("t", "b", "a", "c")
    np.testing.assert_equal([found["a"], found["b"]], [[1, np.nan], [np.nan, 2]])


@pytest.mark.parametrize(
    "years",
    [
        YEARS,
        *([form.format(y) for y in YEARS] for form in ("Y{}", "X{}", "{}年", "{0} [YR{0}]")),
        ["H26", "H28", "H30", "R2", "R4"],
    ],
)
def test_years_across_the_columns(read, years):
    rows = [
        ["Source", "a survey"],
        [],
        ["Area Code", "Area", "Unit", *years, "Total"],
        [2, "Lake A", "t", *T, 20],
        [6, "Lake B", "t", *N, 1041],
    ]
    for content in ({"A": rows}, "".join(",".join(map(str, row)) + "\n" for row in rows)):
        assert pair(read(content, where={"Area": "Lake B"})) == [YEARS, N]
        assert pair(read(content, column="Lake B")) == [YEARS, N]
        with pytest.raises(ValueError, match='across the columns.*--where "Area=Lake A"'):
            read(content)


def test_other_tables_that_run_across(read):
    def rows(*lines):
        return "".join(",".join(map(str, line)) + "\n" for line in lines)

    assert pair(read(rows(YEARS, N))) == [YEARS, N]
    assert pair(read(rows(["Year", *YEARS[::-1]], ["n", *N[::-1]]))) == [YEARS, N]
    assert pair(read(rows(["site", *YEARS], ["", *["(kg)"] * 5], ["a", *N]))) == [YEARS, N]
    right = rows([*YEARS, "site"], [*T, "a"], [*N, "b"])
    assert pair(read(right, column="b")) == [YEARS, N]
    plate = rows(
        ["Cycle Nr.", 1, 2, 3, 4, 5], ["Time [s]", *T], ["Temp. [°C]", *[37] * 5], ["A1", *N]
    )
    assert pair(read(plate)) == [T, N]
    with pytest.warns(UserWarning, match="Left out column 3"):
        assert read(rows(["site", *YEARS], ["a", 1, "", 3, 4, 5])).y.tolist() == [1, 3, 4, 5]
    with pytest.raises(ValueError, match="Column 3, row 'a': '<5'"):
        read(rows(["site", *YEARS], ["a", 1, "<5", 3, 4, 5]))


@pytest.mark.parametrize(
    "heading", ["day,2012,2013,2014", "x,H1,H2,H3", "day,R1,R2,R3", "t,a,b,c", "Time,A1,H1,H2"]
)
def test_tables_that_only_seem_to_run_across(read, heading):
    text = heading + "\n" + table(T, [2000 + n for n in N], [2100] * 5, [2150] * 5)
    assert pair(read(text)) == [T, [2000 + n for n in N]]


@pytest.mark.parametrize(
    "between",
    ["\nGFP\nTime,A1\n", "\nTime,A1\n", "Time,A1\n", "\nRead 2:485,528\n\nTime,B1\n", "\nGFP\n"],
)
def test_only_the_first_block_is_read(read, between):
    text = "OD600\nTime,A1\n" + table(T, N) + between + table(T, N[::-1])
    with pytest.warns(UserWarning, match="Only the first table") as told:
        assert pair(read(text)) == [T, N]
    skip = int(re.search(r"--skip (\d+)", str(told[0].message))[1])
    assert pair(read(text, skip=skip)) == [T, N[::-1]]


@settings(derandomize=True, deadline=None)
@given(st.text("aA1 日=-$`\"'\\!;&|<>()[]*#~,", min_size=1))
def test_a_suggested_flag_survives_a_shell(value):
    flag = option("column", value).removeprefix(f"column={value!r} (").removesuffix(")")
    expected = [f"--column={value}"] if value.startswith("-") else ["--column", value]
    assert shlex.split(flag) == expected
    assert not re.search(r"[$`!;&|<>()*#~]", re.sub(r"'[^']*'|\"[^\"$`!]*\"", "", flag))
