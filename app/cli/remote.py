"""`bidpack solve --server`: the same solve, as a job of a service."""

import signal
from typing import Any

from app.cli.progress import progress_display
from app.cli.terminal import say
from bidpack.client import Client, Job, ServiceError
from bidpack.formats import NamedFile
from bidpack.model.errors import InputError
from bidpack.model.result import Result


def solve_remotely(
    url: str,
    api_key: str | None,
    contents: list[NamedFile],
    options: dict[str, Any],
    *,
    quiet: bool,
) -> Result:
    """The files go as they are, so that the job records how they were read."""
    with Client(url, api_key) as client:
        try:
            job = client.submit(contents, **options)
        except ServiceError as error:
            if error.errors:
                raise InputError(error.errors) from None
            if error.status == 401:
                error.detail += " Give it with --api-key or BIDPACK_API_KEY."
            raise
        return client.result(_follow(client, job, quiet))


def _follow(client: Client, job: Job, quiet: bool) -> Job:
    """Ctrl-C cancels the job, which keeps its best allocation."""
    # As for a local solve, this holds where the shell started the command with Ctrl-C ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        if not quiet:
            say(f"Submitted as job {job.id}.", "dim", stderr=True)
        with progress_display(quiet=quiet) as show:
            for progress in client.progress(job):
                show(progress)
    except KeyboardInterrupt:
        return client.cancel(job)
    return job
