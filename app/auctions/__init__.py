"""Open auctions: from requests to what `worker.auctions` stores, and from a snapshot to a job."""
