"""One module per `labsys` sub-command, each with `add_arguments(parser)` and `run(arguments) -> int`."""
