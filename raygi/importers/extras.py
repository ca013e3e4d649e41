"""The libraries that only maps and GPS logs need."""

import importlib.util

from raygi.errors import RunError


def require(*modules: str) -> None:
    for module in modules:
        if importlib.util.find_spec(module) is None:
            raise RunError(
                f"This import needs {module}, which is in raygi's extra `geo`. In raygi's folder, run:"
                " pip install '.[geo]'"
            )
