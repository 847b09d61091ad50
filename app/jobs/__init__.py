"""From a request to a job, and from a stored job to its documents.

All of it may run in a reader process, so it imports no server.
"""
