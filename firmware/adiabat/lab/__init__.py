"""The laboratory's book: what was run, what it came to, and what is due."""
