"""`python -m raygi.launch` is `raygi launch`."""

import sys

from raygi.cli import main

if __name__ == "__main__":
    sys.argv.insert(1, "launch")
    main()
