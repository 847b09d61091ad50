"""The processes that read uploads and write documents, so that no request stalls another."""
