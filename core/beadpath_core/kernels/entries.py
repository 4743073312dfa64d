"""A kernel's entry, as LLVM text: the C function through which Python calls the kernel.

It checks the type of each argument, unpacks it as numba's calling convention wants it, runs the
kernel without the GIL, and packs the result. Arrays are read through numpy's C structures, whose
layout numpy keeps within a major version.
"""

from collections.abc import Iterator, Sequence
from typing import Any

from numba import types
from numba.np.numpy_support import as_dtype

from beadpath_core.kernels.linking import PYTHON_OBJECTS

_HEAD = object.__basicsize__
_TYPE = _HEAD - 8
# PyArrayObject_fields, and PyArray_Descr
_DATA, _DIMENSIONS, _SHAPE, _STRIDES, _, _DTYPE, _FLAGS = range(_HEAD, _HEAD + 56, 8)
_KIND, _BYTE_ORDER, _ITEM_SIZE = _HEAD + 8, _HEAD + 10, _HEAD + 24
_ORDER_FLAGS, _WRITEABLE = {"C": 1, "F": 2, "A": 0}, 0x400
_RETURNED_NONE = -2  # numba's status for it. Otherwise only 0 is no error.
_DECLARATIONS = """
declare void @beadpath_PyErr_Clear()
declare ptr @beadpath_PyErr_Occurred()
declare void @beadpath_PyErr_SetString(ptr, ptr)
declare void @beadpath_PyEval_RestoreThread(ptr)
declare ptr @beadpath_PyEval_SaveThread()
declare double @beadpath_PyFloat_AsDouble(ptr)
declare i64 @beadpath_PyLong_AsLongLong(ptr)
declare i32 @beadpath_PyObject_IsTrue(ptr)
declare ptr @beadpath_PyTuple_GetItem(ptr, i64)
declare i64 @beadpath_PyTuple_Size(ptr)
declare i32 @beadpath_PyType_IsSubtype(ptr, ptr)
declare ptr @beadpath_Py_BuildValue(ptr, ...)
"""


class EntryWriter:
    """Writes the entry for one set of numba types. A value is its LLVM type and name: `i64 %v7`."""

    def __init__(self, arguments: Sequence[Any], result: Any) -> None:
        self._lines: list[str] = []
        self._result, self._passed = result, ["ptr %result", "ptr %error"]
        self._require(f"icmp eq i64 %count, {len(arguments)}")
        for k, kind in enumerate(arguments):
            self._passed += self._unpack(self._load("ptr", "ptr %arguments", 8 * k), kind)
        overflow = self._let("ptr", "call ptr @beadpath_PyErr_Occurred()")
        self._require(f"icmp eq {overflow}, null")

    @property
    def passed_types(self) -> list[str]:
        """The LLVM types of what the entry hands to the kernel."""
        return [value.split()[0] for value in self._passed]

    def text(self, name: str, kernel: str) -> str:
        """The entry under a name, to be added to the module that has a kernel of the other name."""
        pattern = _pattern(self._result)
        slots = [{"L": "i64", "d": "double"}[each] for each in pattern if each in "Ld"]
        checks, self._lines = "\n".join(self._lines), []
        results = [self._load(kind, "ptr %result", 8 * k) for k, kind in enumerate(slots)]
        loads = "\n".join(self._lines).replace("%v", "%r")
        packed = "".join(f", {value}" for value in results).replace("%v", "%r")
        objects = "\n".join(f"@beadpath_{each} = external global i8" for each in PYTHON_OBJECTS)
        return f"""{_DECLARATIONS}{objects}
{_constant("pattern", pattern)}
{_constant("object", "O")}
{_constant("fault", "A kernel has gone beyond an array.")}
define ptr @{name}(ptr %self, ptr %arguments, i64 %count) nounwind {{
  %result = alloca [{len(slots) + 1} x i64]
  %error = alloca ptr
{checks}
  %thread = call ptr @beadpath_PyEval_SaveThread()
  %status = call i32 @"{kernel}"({", ".join(self._passed)})
  call void @beadpath_PyEval_RestoreThread(ptr %thread)
  switch i32 %status, label %failed [i32 0, label %done  i32 {_RETURNED_NONE}, label %done]
done:
{loads}
  %packed = call ptr (ptr, ...) @beadpath_Py_BuildValue(ptr @pattern{packed})
  ret ptr %packed
failed:
  call void @beadpath_PyErr_SetString(ptr @beadpath_IndexError, ptr @fault)
  ret ptr null
other_types:
  call void @beadpath_PyErr_Clear()
  %no = call ptr (ptr, ...) @beadpath_Py_BuildValue(ptr @object, ptr @beadpath_NotImplemented)
  ret ptr %no
}}
"""

    def _let(self, kind: str, instruction: str) -> str:
        name = f"%v{len(self._lines)}"
        self._lines.append(f"  {name} = {instruction}")
        return f"{kind} {name}"

    def _load(self, kind: str, pointer: str, offset: int) -> str:
        place = self._let("ptr", f"getelementptr i8, {pointer}, i64 {offset}")
        return self._let(kind, f"load {kind}, {place}")

    def _require(self, comparison: str) -> None:
        holds, label = self._let("i1", comparison), f"checked{len(self._lines)}"
        self._lines.append(f"  br {holds}, label %{label}, label %other_types\n{label}:")

    def _require_type(self, value: str, name: str, other_name: str = "") -> None:
        found = self._load("ptr", value, _TYPE)
        one, other = (
            self._let("i1", f"icmp eq {found}, @beadpath_{each or name}")
            for each in (name, other_name)
        )
        self._require(f"or {one}, {other.split()[1]}")

    def _call(self, kind: str, function: str, *arguments: str) -> str:
        return self._let(kind, f"call {kind} @beadpath_{function}({', '.join(arguments)})")

    def _unpack(self, value: str, kind: Any) -> Iterator[str]:
        if isinstance(kind, types.Array):
            yield from self._unpack_array(value, kind)
        elif isinstance(kind, types.BaseTuple):
            found = self._load("ptr", value, _TYPE)
            is_tuple = self._call("i32", "PyType_IsSubtype", found, "ptr @beadpath_tuple")
            self._require(f"icmp ne {is_tuple}, 0")
            self._require(f"icmp eq {self._call('i64', 'PyTuple_Size', value)}, {len(kind)}")
            for k, own in enumerate(kind):
                yield from self._unpack(
                    self._call("ptr", "PyTuple_GetItem", value, f"i64 {k}"), own
                )
        elif kind == types.float64:
            self._require_type(value, "float", "float64")
            yield self._call("double", "PyFloat_AsDouble", value)
        elif kind == types.int64:
            self._require_type(value, "int", "int64")
            yield self._call("i64", "PyLong_AsLongLong", value)
        elif kind == types.boolean:
            self._require_type(value, "bool")
            yield self._let("i8", f"trunc {self._call('i32', 'PyObject_IsTrue', value)} to i8")
        else:
            raise TypeError(f"A kernel cannot take {kind}.")

    def _unpack_array(self, array: str, kind: Any) -> Iterator[str]:
        wanted, flags = as_dtype(kind.dtype), _ORDER_FLAGS[kind.layout] + _WRITEABLE * kind.mutable
        self._require_type(array, "array")
        dtype = self._load("ptr", array, _DTYPE)
        self._require(f"icmp eq {self._load('i32', array, _DIMENSIONS)}, {kind.ndim}")
        self._require(f"icmp eq {self._load('i8', dtype, _KIND)}, {ord(wanted.kind)}")
        self._require(f"icmp ne {self._load('i8', dtype, _BYTE_ORDER)}, {ord('>')}")
        self._require(f"icmp eq {self._load('i64', dtype, _ITEM_SIZE)}, {wanted.itemsize}")
        present = self._let("i32", f"and {self._load('i32', array, _FLAGS)}, {flags}")
        self._require(f"icmp eq {present}, {flags}")
        shape, strides = (
            [self._load("i64", self._load("ptr", array, at), 8 * k) for k in range(kind.ndim)]
            for at in (_SHAPE, _STRIDES)
        )
        size = "i64 1"
        for length in shape:
            size = self._let("i64", f"mul {size}, {length.split()[1]}")
        no_owner, data = "ptr null", self._load("ptr", array, _DATA)
        yield from (no_owner, no_owner, size, f"i64 {wanted.itemsize}", data, *shape, *strides)


def _pattern(kind: Any) -> str:
    """For Py_BuildValue."""
    if isinstance(kind, types.BaseTuple):
        return f"({''.join(map(_pattern, kind))})"
    letters = {types.none: "", types.int64: "L", types.float64: "d"}
    if (plain := types.unliteral(kind)) not in letters:
        raise TypeError(f"A kernel cannot return {kind}.")
    return letters[plain]


def _constant(name: str, text: str) -> str:
    return f'@{name} = private constant [{len(text) + 1} x i8] c"{text}\\00"'
