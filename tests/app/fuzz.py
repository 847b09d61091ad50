"""Schemathesis against a real service: no request may get a 500, or a reply that the specification lacks.

python -m tests.app.fuzz [further arguments of `schemathesis run`]
"""

import subprocess
import sys
import tempfile
from pathlib import Path

from tests.app.calls import HARBOUR, ROOT, solved
from tests.service import Service

CHECKS = (
    "not_a_server_error",
    "status_code_conformance",
    "content_type_conformance",
    "response_headers_conformance",
    "response_schema_conformance",
    "ignored_auth",
    "use_after_free",
)

# A generated id is nobody's, so the routes that read a job are also given a real one.
CONFIGURATION = """
[[operations]]
include-method = "GET"
include-path-regex = "/v1/jobs/.*"
parameters = {{ job_id = "{job_id}" }}
"""


def main(arguments):
    with (
        tempfile.TemporaryDirectory() as folder,
        Service(folder, workers=1, max_time_limit=2, max_queued_jobs=100) as service,
    ):
        key = service.create_key("fuzz")
        job = solved(service.client(key), HARBOUR, payments="core", item_shares="true")
        Path(folder, "schemathesis.toml").write_text(CONFIGURATION.format(job_id=job["id"]))
        command = [
            *(sys.executable, "-m", "schemathesis.cli", "run", ROOT / "openapi" / "openapi.json"),
            *("--url", service.url, "--header", f"Authorization: Bearer {key}", "--checks", ",".join(CHECKS)),
            *(arguments or ("--seed", "1", "--max-examples", "20")),
        ]
        code = subprocess.run(command, cwd=folder).returncode
        errors = [line for line in service.log().splitlines() if '"level": "error"' in line]
        print(*errors[:10], sep="\n")
        return code or bool(errors)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
