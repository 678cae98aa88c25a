class InputError(ValueError):
    """Input that cannot be used. The message is one line for a person, naming the place and the cause."""
