"""The store in Redis, and the RQ worker that solves its jobs."""
