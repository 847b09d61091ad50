"""The proof checker. docs/proofs.md specifies the format. A proof is untrusted input."""
