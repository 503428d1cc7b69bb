"""Moving numbers between arrays and lanes. As in any kernel, no index is checked."""

from typing import Any

from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from ._functions import minimum
from ._type import FLOATS, INTEGERS, LANES, Lanes, Vector, formula


@formula()
def rows_from(start: Lanes, count: Lanes) -> Lanes:
    """start, start + 1, ... Any beyond count − 1 repeat it, so that loops have no remainder."""
    return minimum(start + INTEGERS.vector(list(range(LANES))), count - 1)


# Numba calls each intrinsic with its arguments' types, and gets a function that writes its code.


@intrinsic  # type: ignore[untyped-decorator]
def take(_: Any, array: Any, index: Any) -> Any:
    """array[index], for a tuple with an entry for each axis, some of which are lanes."""
    return {types.float64: FLOATS, types.int64: INTEGERS}[array.dtype](array, index), _copy


@intrinsic  # type: ignore[untyped-decorator]
def put(_: Any, array: Any, index: Any, lanes: Any) -> Any:
    """array[index] = lanes, with the index as in `take`."""
    return lanes(array, index, lanes), _copy


def _copy(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    """Copy each lane into the array if lanes are given, and otherwise out of it."""
    array = context.make_array(signature.args[0])(context, builder, values[0])
    strides, indices = (cgutils.unpack_tuple(builder, part) for part in (array.strides, values[1]))
    if signature.args[0].layout == "C":
        strides[-1] = cgutils.intp_t(8)  # a constant needs no multiplication
    start, offsets = builder.bitcast(array.data, cgutils.voidptr_t), Vector(builder, 0)
    for index, stride in zip(indices, strides, strict=True):
        if index.type == INTEGERS.vector:
            offsets += Vector(builder, index) * stride
        else:
            start = builder.gep(start, [builder.mul(index, stride)])

    putting, lanes = len(values) == 3, cgutils.alloca_once(builder, signature.return_type.vector)
    if putting:
        builder.store(values[2], lanes)
    stored = cgutils.alloca_once_value(builder, offsets.value)
    with cgutils.for_range(builder, cgutils.intp_t(LANES)) as loop:
        offset = builder.gep(builder.bitcast(stored, cgutils.intp_t.as_pointer()), [loop.index])
        entry = builder.bitcast(builder.gep(start, [builder.load(offset)]), array.data.type)
        lane = builder.gep(builder.bitcast(lanes, array.data.type), [loop.index])
        source, target = (lane, entry) if putting else (entry, lane)
        builder.store(builder.load(source), target)
    return builder.load(lanes)


@intrinsic  # type: ignore[untyped-decorator]
def scratch(_: Any, *shape: Any) -> Any:
    """An empty array of this shape, each of whose entries is lanes of floats."""
    kind = types.Array(FLOATS, len(shape), "C")

    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        sizes, strides = cgutils.unpack_tuple(builder, values[0]), [cgutils.intp_t(8 * LANES)]
        for size in reversed(sizes):
            strides.insert(0, builder.mul(strides[0], size))
        memory = context.nrt.meminfo_alloc_aligned(builder, strides[0], 8 * LANES)
        array = context.make_array(kind)(context, builder)
        data = builder.bitcast(context.nrt.meminfo_data(builder, memory), array.data.type)
        layout = {"shape": sizes, "strides": strides[1:], "itemsize": strides[-1]}
        context.populate_array(array, data=data, meminfo=memory, **layout)
        return array._getvalue()  # noqa: SLF001 (as Numba's guide to extensions has it)

    return kind(types.StarArgTuple.from_types([types.intp] * len(shape))), generate
