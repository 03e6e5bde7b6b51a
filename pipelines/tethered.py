"""`python -m warranty_pipelines.tethered PARENT ARGUMENT...`: `prefect`, ending with its parent."""

import runpy
import sys

from warranty.runner.lifeline import end_with_parent

if __name__ == "__main__":
    end_with_parent(int(sys.argv.pop(1)))
    runpy.run_module("prefect", run_name="__main__")
