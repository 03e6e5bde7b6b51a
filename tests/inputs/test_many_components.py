import pytest

from tests.projects import MONTHLY, PRODUCTION, as_csv, write_project
from warranty import RefusedInput
from warranty.runner.questions import staged
from warranty.settings import load_project


def project(folder, header, settings=""):
    rows = [(f"Leak as in note {n}", "2024-01", "2024-02") for n in range(2500)]
    claims = as_csv(f"{header},produced,failed", rows)
    return load_project(
        write_project(folder, MONTHLY + settings, production=PRODUCTION, claims=claims)
    )


def test_thousands_of_names_are_warned_of_before_any_fit(tmp_path, caplog):
    with staged(project(tmp_path, "Part")) as connection:
        query = "select message from marts.notices where topic = 'many_components'"
        ((message,),) = connection.execute(query).fetchall()
    assert message.startswith('claims.csv, column "Part": gives one product 2,500 components')
    assert message in caplog.text


def test_past_max_components_a_project_is_refused(tmp_path):
    limited = project(tmp_path, "Fault code", "[quality]\nmax_components = 2499")
    refusal = 'column "Fault code": brings the project to 2,500 components, past the 2,499'
    with pytest.raises(RefusedInput, match=refusal), staged(limited):
        pass
