"""The searches. Each takes a piece and gives an answer; see `protocol`."""
