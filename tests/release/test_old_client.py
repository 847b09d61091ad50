"""The client of release 2, taken from the repository's history, against today's service."""

import subprocess
import sys

import pytest

from bidpack import Client
from tests.app.calls import ROOT
from tests.purchases import COST, TENDER

RELEASE_2 = "a451a1e"
PROGRAM = """
import sys, bidpack
from bidpack.client import BidderClient
url, key, link = sys.argv[1:]
client = bidpack.Client(url, key)
for job in client.jobs():
    print(client.result(job).cost, len(list(client.progress(job))) > 0, client.certificate(job).version)
for auction in client.auctions.all():
    print(len(client.auctions.get(auction).items), len(list(client.auctions.bids(auction))))
    print(client.auctions.invitations(auction)[0].bidder)
print(BidderClient(link).auction().status, BidderClient(link).award().bidder, bidpack.__file__)
"""


def test_it_reads_a_tenant_that_has_used_what_was_added_since(keyed_service, tmp_path):
    archive = subprocess.run(["git", "archive", RELEASE_2, "bidpack"], cwd=ROOT, capture_output=True)
    if archive.returncode:
        pytest.skip("needs the repository's history")
    subprocess.run(["tar", "-x"], input=archive.stdout, cwd=tmp_path, check=True)
    key = keyed_service.create_key("old-client")
    with Client(keyed_service.url, key) as client:
        tender = client.auctions.create(TENDER)
        link = client.auctions.invite(tender, "Westline").url
        client.auctions.amend(tender, closes_at="2127-01-01T00:00:00Z", note="More time.")
        client.auctions.close(tender)
        job = client.wait(client.auctions.submit(tender))
        client.explain(job, "e2")
        client.auctions.publish(tender, job)
    command = [sys.executable, "-c", PROGRAM, keyed_service.url, key, link]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    expected = [COST, "True", "2", "2", str(len(TENDER["bids"])), "Westline", "closed", "Westline"]
    assert done.stdout.split() == [*expected, str(tmp_path / "bidpack" / "__init__.py")], done.stderr
