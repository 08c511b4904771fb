"""What lies beneath the formats: compression, encodings, workbooks, and runs of numbers."""
