"""The base of every record and result."""

from typing import NoReturn


class Immutable:
    """Its constructor fills ``vars(self)``, and nothing changes it later."""

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"Cannot set {name!r}: it is immutable.")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError(f"Cannot delete {name!r}: it is immutable.")
