"""The steps of an evaluation. Each takes the `Day` and adds to it; a method lists the ones it needs."""
