"""Schemathesis against a real service: no request may get a 500, or a reply that the specification lacks.

python -m tests.app.api.fuzz [further arguments of `schemathesis run`]
"""

import subprocess
import sys
import tempfile
from pathlib import Path

from tests.app.calls import HARBOUR, ROOT, SMALL, solved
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

# A generated id is nobody's, so the routes that leave a job or auction in place are given a real one.
CONFIGURATION = """
[[operations]]
include-method = "GET"
include-path-regex = "/v1/jobs/.*"
parameters = {{ job_id = "{job_id}" }}

[[operations]]
include-path = "/v1/jobs/{{job_id}}/jobs"
parameters = {{ job_id = "{job_id}" }}

[[operations]]
include-path-regex = "/v1/auctions/.*/(bids|jobs|invitations|bid-sheet|validate|rounds|board)"
parameters = {{ auction_id = "{auction_id}" }}
"""


def main(arguments):
    with (
        tempfile.TemporaryDirectory() as folder,
        Service(folder, workers=1, max_time_limit=2, max_queued_jobs=100) as service,
    ):
        key = service.create_key("fuzz")
        http = service.client(key)
        job = solved(http, HARBOUR, payments="core", item_shares="true")
        auction = http.post("/v1/auctions", json={"bids": SMALL["bids"]}).json()
        Path(folder, "schemathesis.toml").write_text(
            CONFIGURATION.format(job_id=job["id"], auction_id=auction["id"])
        )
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
