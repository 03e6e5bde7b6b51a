import pytest
from pytest import approx

from tests.projects import CLAIMS, MONTHLY, PRODUCTION, analyse, as_csv, write_project
from warranty import RefusedInput

COMPONENTS = "component,failure_code,in_system\npump,01,\nfan,02,\nbadge,03,no\nhose,04,"
AUDITED = [
    ("duplicate", "1,01,2023-01,2023-02,,"),
    ("used", "1,01,2023-01,2023-03,,"),
    ("used", "1,02,2023-01,2023-03,,"),
    ("used", "2,01,2023-01,2023-04,,S1"),
    ("repeat", "3,01,2023-01,2023-05,,s1"),
    ("out_of_warranty", "4,01,2023-01,2024-02,,"),
    ("after_as_of", "5,01,2024-01,2024-05,,"),
    ("after_as_of", "6,01,2024-01,2024-04,2024-05,"),
    ("no_production", "7,01,2022-12,2023-03,,"),
    ("no_production", "8,01,2024-02,2024-03,,"),
    ("used", "9,01,2023-06,2023-08,,"),
    ("unmapped", "10,9,2023-01,2023-03,,"),
    ("invalid", "11,01,2024-01,2023-12,,"),
    ("used", "12,03,2023-01,2023-03,,"),
    ("invalid", "12,03,2023-01,never,,"),
    ("used", "13,02,2024-01,2024-02,2024-03,"),
    ("after_as_of", "13,02,2024-01,2024-02,2024-06,"),
]


def project(folder, settings):
    claims = "\n".join(
        ["claim_id,failure_code,produced,failed,reported,serial", *(row for _, row in AUDITED)]
    )
    production = "produced,units\n2023-01,100\n2024-01,100"
    return write_project(
        folder, settings, production=production, claims=claims, components=COMPONENTS
    )


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    return analyse(
        project(tmp_path_factory.mktemp("audit"), MONTHLY + "[quality]\nmax_bad_claims = 0.5")
    )


def test_every_row_has_its_status_and_a_reason(results):
    audit = results.rows("from marts.claim_audit order by source_row")
    assert [(row["source_row"], row["status"]) for row in audit] == [
        (n, status) for n, (status, _) in enumerate(AUDITED, 2)
    ]
    assert all(row["reason"] for row in audit if row["status"] != "used")
    assert audit[0]["reason"] == "is replaced by claims.csv, row 3"
    assert "more claims than recorded units" in audit[10]["reason"]


def test_doubts_are_raised(results):
    assert (
        "`sold`" in results.notices("out_of_warranty")[0]
        and "`grace`" in results.notices("out_of_warranty")[0]
    )
    assert "2023-06-01" in results.notices("claims_exceed_units")[0]


def test_statuses_of_components(results):
    assert results.tuples(
        "select component, status, units, failures from marts.component_fits order by 1"
    ) == [
        ("badge", "few_failures", 200, 1),
        ("fan", "few_failures", 200, 2),
        ("hose", "no_failures", 200, 0),
        ("pump", "few_failures", 201, 3),
    ]


def test_a_cosmetic_part_stays_out_of_the_system(results):
    parts = results.rows("from marts.component_reliability where age = 12 order by component")
    system = results.value("select reliability from marts.system_reliability where age = 12")
    assert [part["rank"] for part in parts] == [None, 2, 3, 1]
    assert system == approx(parts[1]["reliability"] * parts[3]["reliability"])


def test_too_many_bad_rows_refuse_the_run(tmp_path):
    with pytest.raises(
        RefusedInput, match=r"(?s)row 13, no component has the code.*3 of 14 claim rows"
    ):
        analyse(project(tmp_path, MONTHLY))
    assert not (tmp_path / "out/warranty.duckdb").exists()


def nightly(folder, *files):
    write_project(folder, MONTHLY, production=PRODUCTION)
    with (folder / "warranty.toml").open("a") as settings:
        settings.write('claims = "claims-*.csv"')
    for number, text in enumerate(files):
        (folder / f"claims-{number}.csv").write_text(text)
    return analyse(folder)


def test_a_later_file_replaces_a_claim(tmp_path):
    results = nightly(
        tmp_path, CLAIMS, "claim_id,component,produced,failed,cost\n2,PUMP,2024-01,2024-03,25"
    )
    assert results.tuples(
        "select source_file, source_row from marts.claim_audit where status = 'duplicate'"
    ) == [("claims-0.csv", 3)]
    assert results.value("select sum(cost) from marts.claim_facts") == 105


def test_snapshots_without_ids_raise_a_warning(tmp_path):
    lines = [line.split(",", 1)[1] for line in CLAIMS.splitlines()]
    results = nightly(tmp_path, "\n".join(lines[:4]), "\n".join(lines))
    assert "75% of the rows of claims-1.csv" in results.notices("overlapping_files")[0]


def test_claims_that_stop_or_start_oddly_raise_warnings(tmp_path):
    production = as_csv(
        "produced,units",
        [(f"{year}-{month:02}", 1000) for year in (2022, 2023) for month in range(1, 13)],
    )
    claims = as_csv(
        "component,produced,failed,count",
        [("pump", f"2023-0{m}", f"2023-0{m + 2}", 30) for m in range(1, 7)],
    )
    results = analyse(write_project(tmp_path, MONTHLY, production=production, claims=claims))
    assert "2023-08-31" in results.notices("stale_claims")[0]
    assert "2023-03-01" in results.notices("late_first_claim")[0]


def test_an_earlier_as_of_gives_what_was_known_then(tmp_path):
    later = write_project(
        tmp_path / "later", MONTHLY, production=PRODUCTION + "\n2024-04,500", claims=CLAIMS
    )
    then = write_project(
        tmp_path / "then",
        MONTHLY.replace("04-30", "03-31"),
        production=PRODUCTION,
        claims=CLAIMS.replace("3,pump,2024-02,2024-04,30\n", ""),
    )
    rewound, original = analyse(later, as_of="2024-03-31").marts(), analyse(then).marts()
    for mart in (
        "life_table",
        "component_fits",
        "system_reliability",
        "forecast",
        "reserves",
        "production_facts",
    ):
        assert rewound[mart] == original[mart], mart


def test_files_are_ordered_as_people_number_them(tmp_path):
    header = CLAIMS.splitlines()[0]
    results = nightly(tmp_path, *(f"{header}\n1,pump,2024-01,2024-02,{n}" for n in range(11)))
    assert results.value("select cost from marts.claim_facts") == 10
    assert not results.notices("doubtful_duplicates")


def test_placeholders_credits_and_a_mistyped_build_year_raise_warnings(tmp_path):
    rows = [(0, "pump", f"S{n}", "2024-01", "2024-02", 5) for n in range(3)]
    rows += [(n, "fan", "X", "2024-01", "2024-03", -5) for n in range(1, 9)]
    claims = as_csv("claim_id,component,serial,produced,failed,cost", rows)
    production = PRODUCTION + "\n2004-03,900"
    results = analyse(write_project(tmp_path, MONTHLY, production=production, claims=claims))
    assert "and 2 do not" in results.notices("doubtful_duplicates")[0]
    assert "7 first failures" in results.notices("doubtful_repeats")[0]
    assert "2004-03-01" in results.notices("lone_production")[0]
    assert results.notices("credits")
    assert results.value("select count(*) from marts.reserves where reserve < 0") == 0


@pytest.mark.parametrize(
    ("claims", "message"),
    [
        ("serial,component,failed\n1,pump,2024-03\n2,pump,2024-03", "leading zeros"),
        (
            "serial,component,failed,count\n" + "01,pump,2024-03,1\n" * 30 + "02,pump,soon,150",
            "150 of 180 claims",
        ),
    ],
    ids=["no match", "one large row"],
)
def test_a_run_that_would_lose_most_claims_is_refused(tmp_path, claims, message):
    production = "serial,produced\n01,2024-01\n02,2024-01"
    with pytest.raises(RefusedInput, match=message):
        analyse(write_project(tmp_path, MONTHLY, production=production, claims=claims))
