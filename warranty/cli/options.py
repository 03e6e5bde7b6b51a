"""Arguments that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

ProjectFolder = Annotated[
    Path, typer.Argument(metavar="PROJECT", help="The folder that holds warranty.toml.")
]
Out = Annotated[
    Path | None, typer.Option(metavar="DIR", help="Where results are. Default: PROJECT/out.")
]
AsOf = Annotated[
    str | None,
    typer.Option(
        metavar="DATE", help="Use only what was known on this day, or in this period number."
    ),
]
Product = Annotated[str | None, typer.Option(metavar="NAME", help="Only this product.")]
