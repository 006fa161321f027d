"""Where the records are. It imports nothing from synth, so that an older release can use it."""

import re
from pathlib import Path

RESULTS = Path(__file__).resolve().parent.parent / "results"
RECORDS, TABLES = RESULTS / "records", RESULTS / "tables"


def record_path(name: str) -> Path:
    """The file behind a line of a table, by the job file and the job, as in `light/steane`."""
    jobs, job = name.split("/")
    text = (TABLES / f"{jobs}.md").read_text().replace("\\", "")
    [path] = re.findall(re.escape(f"| [{job}](../") + r"(.*?)\) \|", text)
    return RESULTS / path
