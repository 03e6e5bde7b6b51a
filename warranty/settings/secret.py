"""Addresses that may hold a password. They print as stars, and may live in the environment."""

import os

from pydantic import SecretStr

from warranty.errors import RefusedInput, located

Secret = SecretStr
_FROM_ENVIRONMENT = "env:"


def reveal(secret: Secret, key: str) -> str:
    """Return the address itself. One written as "env:NAME" is that variable's value.

    Raises:
        RefusedInput: If the variable is not set. The message names the setting by `key`.
    """
    written = secret.get_secret_value().strip()
    if not written.startswith(_FROM_ENVIRONMENT):
        return written
    name = written.removeprefix(_FROM_ENVIRONMENT).strip()
    if value := os.environ.get(name, "").strip():
        return value
    # What is no variable's name may be the address itself, and is not repeated.
    cause = (
        f"the environment variable {name} is not set"
        if name.isidentifier()
        else '"env:" must be followed by the name of an environment variable'
    )
    raise RefusedInput(located(f"{key}: {cause}", "warranty.toml"))
