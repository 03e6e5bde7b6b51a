"""Print the manual's data dictionary, from the marts' own declarations."""

from warranty.warehouse.marts import marts

_INTRODUCTION = """# Data dictionary

Every table in schema `marts`, and so every file in `bi/`. A table that does not apply to a project
is empty. `make docs` writes this page from `sql/marts/`, as are the comments in the database.
"""


def dictionary() -> str:
    sections = [_INTRODUCTION, " · ".join(f"[{name}](#{name})" for name in marts()) + "\n"]
    for mart in marts().values():
        rows = "".join(f"| `{c.name}` | {c.type} | {c.comment} |\n" for c in mart.columns)
        sections.append(
            f"## {mart.name}\n\n{mart.comment}\n\n| column | type | meaning |\n"
            f"|---|---|---|\n{rows}"
        )
    return "\n".join(sections)


if __name__ == "__main__":
    print(dictionary(), end="")
