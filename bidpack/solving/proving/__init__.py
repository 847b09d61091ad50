"""Writing proofs that `certificate.proof` can check."""
