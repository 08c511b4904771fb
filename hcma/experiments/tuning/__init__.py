"""`hcma tune`: a search over LKH's keywords, made of ordinary benchmark runs."""
