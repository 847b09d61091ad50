"""The bodies of the service's requests and replies. The API, its store and the client share them."""
