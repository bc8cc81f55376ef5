"""What can go wrong. The messages are those of the command line."""

import inspect
import warnings


class Error(Exception):
    """The base of freqplan's own exceptions."""


class InputError(Error, ValueError):
    """A file, a table or an option cannot be used as it stands."""


class ImpossibleError(Error):
    """The problem is well formed, and no plan can be made for it at all."""


class RunError(Error):
    """The run itself failed, or a file could not be written."""


class FreqplanWarning(UserWarning):
    """Something that the command line would print as a warning."""


def warn(*messages: str) -> None:
    """Warns at the line that called the package."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    for message in messages:
        warnings.warn(message, FreqplanWarning, stacklevel=level)
