"""What users ask: solving, streams, counting, longest cycles and covers, and describing a graph."""
