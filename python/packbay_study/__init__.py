"""Runs a study file's grid of packbay runs on Dask, then ranks them."""

import sys


def main() -> int:
    """The `packbay-study` command."""
    try:
        from . import driver
    except ModuleNotFoundError as error:
        print(
            f"error: {error.name} is missing; run `pip install 'packbay[study]'`", file=sys.stderr
        )
        return 2
    return driver.main()
