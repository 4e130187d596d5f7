"""The `tnc` command of an installed package."""

import os
import signal
import sys

from tnc._tool import Error, find_compiler


def main() -> None:
    try:
        compiler = find_compiler()
    except Error as error:
        sys.exit(f"tnc: error: {error}")
    # Python ignores this signal, and the compiler would inherit that.
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    os.execv(compiler, [str(compiler), *sys.argv[1:]])


if __name__ == "__main__":
    main()
