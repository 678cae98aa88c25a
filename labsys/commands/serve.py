import argparse

from labsys import listening, startup


def add_arguments(parser: argparse.ArgumentParser) -> None:
    startup.add_folder_arguments(parser, demo_help="serve a demo lab with simulated data, building it the first time")
    parser.add_argument("--port", type=_port, default=8000, metavar="N", help="default 8000; 0 takes any free port")
    parser.add_argument("--host", default="127.0.0.1", help="the address to listen on (default: this computer only)")
    parser.add_argument("--no-beat", action="store_true", help="leave timed work to a separate `labsys beat`")


def run(arguments: argparse.Namespace) -> int:
    with listening.bind(arguments.host, arguments.port) as listener:
        listening.announce(listener)
        with startup.opened(arguments, create=True):
            from labsys.server import serve

            serve(listener, as_demo=arguments.demo, with_beat=not arguments.no_beat)
    return 0


def _port(text: str) -> int:
    if not text.isdecimal() or int(text) > 65535:
        raise argparse.ArgumentTypeError(f"{text!r} is not a port number from 0 to 65535")
    return int(text)
