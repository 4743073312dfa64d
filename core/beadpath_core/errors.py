"""Every error that Beadpath raises on purpose. A message names the cause and what to do."""


class BeadpathError(Exception):
    """The base of all errors that Beadpath raises on purpose. Catch it to catch them all."""


class InputError(BeadpathError, ValueError):
    """A file, setting, edit or output folder cannot be used. Nothing has been changed."""


class PlanError(BeadpathError):
    """The plan has error findings, so no program was written. `Job.findings` lists them."""


class CancelledError(BeadpathError):
    """Raise this in a progress callback to stop the work. The job stays as it was."""


class EditsLostError(InputError):
    """A change would lose edits, and was not told to discard them."""

    def __init__(self, cause: str) -> None:
        super().__init__(f"{cause} To go ahead, pass discard_edits=True.")
        self.cause = cause
