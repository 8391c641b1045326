"""The paper's approaches: P2 in its four forms, and the deterministic model."""
