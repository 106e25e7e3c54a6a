"""Vectors of 64 bytes for kernels: 8 float64 or 16 float32, which LLVM maps to whatever the processor has.

numba vectorises plain loops too, but each then begins with checks for overlap and ends with a scalar remainder, which
cost more than the work when a loop is as short as a tRNA. An index counts elements of a C-contiguous array, whatever
its shape. Vectors take `+`, `-` and `*`, with each other and with numbers.

numba's cache misses edits to this file: after one, delete the `__pycache__` folders.
"""

import operator
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

VECTOR_BYTES = 64


class _Vector(types.Type):
    def __init__(self, dtype: Any) -> None:
        self.dtype, self.lanes = dtype, 8 * VECTOR_BYTES // dtype.bitwidth
        super().__init__(f"Vector({dtype})")


@register_model(_Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: _Vector) -> None:
        super().__init__(manager, vector, ir.VectorType(manager.lookup(vector.dtype).get_value_type(), vector.lanes))


def _pointer(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """To the vector at `array, index`, the first two arguments."""
    if signature.args[0].layout != "C":
        raise TypeError("Vectors need a C-contiguous array.")
    vector = _Vector(signature.args[0].dtype)
    array = context.make_array(signature.args[0])(context, builder, arguments[0])
    index = context.cast(builder, arguments[1], signature.args[1], types.intp)
    if context.enable_boundscheck:
        for end in (index, builder.add(index, index.type(vector.lanes - 1))):
            cgutils.do_boundscheck(context, builder, end, array.nitems)
    return builder.bitcast(builder.gep(array.data, [index]), context.get_value_type(vector).as_pointer())


def _as_vector(context: Any, builder: Any, value: Any, kind: Any, vector: _Vector) -> Any:
    if isinstance(kind, _Vector):
        return value
    empty = context.get_value_type(vector)(ir.Undefined)
    first = builder.insert_element(empty, context.cast(builder, value, kind, vector.dtype), ir.IntType(32)(0))
    return builder.shuffle_vector(first, empty, ir.VectorType(ir.IntType(32), vector.lanes)(None))


@intrinsic
def load(_typing: Any, array: Any, index: Any) -> Any:
    """The vector that begins at this element."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_pointer(context, builder, signature, arguments), align=array.dtype.bitwidth // 8)

    return _Vector(array.dtype)(array, index), generate


@intrinsic
def store(_typing: Any, array: Any, index: Any, value: Any) -> Any:
    """Writes a vector, or a number into all its lanes, from this element on."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector = _as_vector(context, builder, arguments[2], value, _Vector(array.dtype))
        builder.store(vector, _pointer(context, builder, signature, arguments), align=array.dtype.bitwidth // 8)
        return context.get_dummy_value()

    return types.void(array, index, value), generate


@intrinsic
def filled(_typing: Any, value: Any) -> Any:
    """A vector with this float32 or float64 in every lane."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _as_vector(context, builder, arguments[0], value, signature.return_type)

    return _Vector(value)(value), generate


@intrinsic
def rectified(_typing: Any, vector: Any) -> Any:
    """With 0 in the lanes that are below 0."""

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        value, zero = arguments[0], arguments[0].type(None)
        return builder.select(builder.fcmp_ordered(">", value, zero), value, zero)

    return vector(vector), generate


@intrinsic
def total(_typing: Any, vector: Any) -> Any:
    """The sum of the lanes, added in an order that is the same on every processor."""

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        value, lanes = arguments[0], vector.lanes
        while lanes := lanes // 2:
            mask = ir.VectorType(ir.IntType(32), lanes)
            halves = (builder.shuffle_vector(value, value, mask([*range(at, at + lanes)])) for at in (0, lanes))
            value = builder.fadd(*halves)
        return builder.extract_element(value, ir.IntType(32)(0))

    return vector.dtype(vector), generate


def _define(operation: Any, instruction: str) -> None:
    """Lowered in place, not as a function of its own, which would take a tenth of a second to compile."""

    @type_callable(operation)
    def result_type(_context: Any) -> Any:
        return lambda a, b: next((kind for kind in (a, b) if isinstance(kind, _Vector)), None)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        typed = zip(arguments, signature.args, strict=True)
        a, b = (_as_vector(context, builder, value, kind, signature.return_type) for value, kind in typed)
        return getattr(builder, instruction)(a, b, flags=("contract",))

    for kinds in ((_Vector, _Vector), (_Vector, types.Number), (types.Number, _Vector)):
        lower_builtin(operation, *kinds)(generate)


for _name in ("add", "sub", "mul"):
    _define(getattr(operator, _name), f"f{_name}")
    _define(getattr(operator, f"i{_name}"), f"f{_name}")
