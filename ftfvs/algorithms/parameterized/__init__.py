"""Fixed-parameter algorithms that go past the paper. docs/open-questions.md has their proofs."""
