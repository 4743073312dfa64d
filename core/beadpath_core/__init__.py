"""The Beadpath engine. Internal: scripts import `beadpath`."""

__version__ = "0.2.0"
