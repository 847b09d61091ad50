"""Running the service: the supervisor, its children and the embedded store."""
