"""Uploading an instrument's exports from its own PC. Nothing here needs Django or writes to the watched folder."""
