"""What `init` writes for files that raise doubts."""

import re
import tomllib

from warranty.inputs.starter import start_project

PRODUCTION = "produced,units\n2024-01,100\n2024-02,200\n"


def written(folder, claims):
    (folder / "production.csv").write_text(PRODUCTION)
    (folder / "claims.csv").write_text(claims)
    start_project(folder, {})
    return (folder / "warranty.toml").read_text()


def test_the_only_currency_is_set(tmp_path):
    text = written(tmp_path, "component,produced,failed,cost\npump,2024-01,2024-03,$20.50\n")
    assert tomllib.loads(text)["costs"] == {"currency": "$"}


def test_no_column_is_both_set_and_suggested(tmp_path):
    rows = "".join(f"C{n},pump,2024-01,2024-03,{n % 3 + 1}\n" for n in range(30))
    text = written(tmp_path, f"claim_id,component,produced,failed,Qty\n{rows}")
    assert len(re.findall(r"^(?:# )?count = ", text, re.MULTILINE)) == 1
