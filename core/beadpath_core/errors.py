"""Every error that Beadpath raises on purpose. A message names the cause and what to do."""


class BeadpathError(Exception):
    """The base of Beadpath's errors."""


class InputError(BeadpathError, ValueError):
    """A file, setting, edit or output folder cannot be used."""


class PlanError(BeadpathError):
    """The plan has error findings, so no program was written."""


class CancelledError(BeadpathError):
    """The progress callback asked to stop."""


class EditsLostError(InputError):
    """A change would lose edits, and was not told to discard them."""

    def __init__(self, cause: str) -> None:
        super().__init__(f"{cause} To go ahead, pass discard_edits=True.")
        self.cause = cause
