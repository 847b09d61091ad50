"""Job records in Redis, the queue, and the worker that solves them."""
