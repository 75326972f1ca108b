"""The official BIDS validator, run without permission to use the network."""

import json
import os
import subprocess
from importlib.resources import files

from deno import find_deno_bin


def validator_errors(dataset, cache):
    """The errors that the validator finds in `dataset`. Deno keeps its files in `cache`."""
    bundle = files("bids_validator_deno") / "bids-validator.js"
    permissions = ["--no-prompt", "--no-remote", "--allow-read", "--allow-env", "--allow-write"]
    done = subprocess.run(
        [find_deno_bin(), "run", *permissions, str(bundle), "--json", dataset],
        capture_output=True,
        env=os.environ | {"DENO_DIR": str(cache), "DENO_NO_UPDATE_CHECK": "1"},
        check=False,
    )
    assert done.stdout, done.stderr
    issues = json.loads(done.stdout)["issues"]["issues"]
    errors = [issue for issue in issues if issue["severity"] == "error"]
    assert bool(errors) == bool(done.returncode), done.stderr
    return errors
