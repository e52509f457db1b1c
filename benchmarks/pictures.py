"""Time a screenshot and a report of the default tube run, on one core."""

import tempfile

from timing import CASES, condenser

with tempfile.TemporaryDirectory() as folder:
    condenser("run", str(CASES / "enea-297.toml"), "--out", folder, "--quiet")
    print(f"screenshot: {condenser('view', folder, '--screenshot', f'{folder}/picture.png').seconds:.1f} s")
    print(f"report: {condenser('report', folder).seconds:.1f} s")
