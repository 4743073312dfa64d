"""Pickling for the helper, whose messages hold thousands of small arrays."""

import copyreg
import io
import pickle
import sys
from typing import Any

_SMALL_BYTES = 100_000


def packed(value: object) -> bytes:
    """What `pickle.loads` reads. Small arrays take half of the time of numpy's own way."""
    stream = io.BytesIO()
    pickler = pickle.Pickler(stream, pickle.HIGHEST_PROTOCOL)
    if numpy := sys.modules.get("numpy"):  # or there are no arrays, and it need not be loaded
        pickler.dispatch_table = copyreg.dispatch_table | {numpy.ndarray: _recipe_for}
    pickler.dump(value)
    return stream.getvalue()


def _recipe_for(array: Any) -> Any:
    if array.nbytes > _SMALL_BYTES or array.dtype.hasobject:
        return array.__reduce_ex__(pickle.HIGHEST_PROTOCOL)
    return type(array), (array.shape, array.dtype, bytearray(array.tobytes()))
