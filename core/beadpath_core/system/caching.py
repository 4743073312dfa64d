"""A cached property without the lock that Python 3.11 takes, and that 3.12 has dropped.

That lock is shared by all instances, so threads wait for each other, and taking it costs more than
most of the values do.
"""

import functools
import sys
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING or sys.version_info >= (3, 12):
    cached_property = functools.cached_property
else:

    class cached_property(functools.cached_property):
        """Two threads may both work the value out. Both then get the first."""

        def __get__(self, instance: object, owner: type | None = None) -> Any:
            if instance is None:
                return self
            return instance.__dict__.setdefault(self.attrname, self.func(instance))
