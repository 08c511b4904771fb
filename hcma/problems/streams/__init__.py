"""Many small graphs at once: decoded, solved and verified in compiled batches."""
