"""What the pages show of an evaluation. Nothing here computes a result."""
