"""Production rows of negative units, which take back earlier ones."""

import pytest

from tests.projects import CLAIMS, MONTHLY, write_project
from warranty import RefusedInput
from warranty.runner.questions import staged
from warranty.settings import load_project


def units(folder, *files):
    write_project(folder, MONTHLY, claims=CLAIMS)
    with (folder / "warranty.toml").open("a") as settings:
        settings.write('production = "built-*.csv"')
    for number, text in enumerate(files, 1):
        (folder / f"built-{number}.csv").write_text(text.replace(" ", "\n"))
    query = """select coalesce(serial_key, monthname(date '1970-01-01' + produced_from)), sum(units)
        from staging.production group by all"""
    with staged(load_project(folder)) as connection:
        return dict(connection.execute(query).fetchall())


def test_a_reversal_comes_off_its_period(tmp_path):
    as_sap_writes_it = "Month,Units 2024-01,1000 2024-02,1000 2024-03,1000 2024-03,20-"
    a_later_file = "Month,Units 2024-01,(5) 2024-04,7 2024-04,-7"
    assert units(tmp_path, as_sap_writes_it, a_later_file) == {
        "January": 995,
        "February": 1000,
        "March": 980,
        "April": 0,
    }


def test_a_reversed_serial_is_gone_unless_it_is_booked_again(tmp_path):
    header = "serial,produced,units"
    january = f"{header} A,2024-01,1 B,2024-01,1 B,2024-01,-1 C,2024-01,1 D,2024-01,1 E,2024-01,1"
    february = f"{header} C,2024-01,-1 D,2024-01,-1 D,2024-02,1 E,2024-01,1 E,2024-01,-1"
    assert units(tmp_path, january, february) == {"A": 1, "D": 1}


def test_a_reversal_of_what_was_never_listed_is_refused(tmp_path):
    with pytest.raises(RefusedInput) as raised:
        units(
            tmp_path,
            "produced,units 2024-01,100 2024-02,5 2024-02,-20",
            "serial,produced,units A,2024-01,1 B,2024-01,-1",
        )
    by_period, by_serial, _ = str(raised.value).splitlines()
    assert by_period.startswith('built-1.csv, row 4, column "units": leaves its period with -15')
    assert by_serial.startswith('built-2.csv, row 3, column "units": is negative, but no earlier')
