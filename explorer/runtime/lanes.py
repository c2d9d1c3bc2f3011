"""Vectors of sixteen 32-bit lanes for kernels. LLVM turns them into whatever the processor has: AVX-512, AVX2, NEON.

numba's own vectoriser cannot keep a tile of sums in registers, which makes comparing signatures over half as slow
again.
"""

from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.extending import models, register_model

intrinsic: Any = extending.intrinsic  # its type hints keep the `typing` argument, which callers do not pass
LANES = 16
_WORD = ir.IntType(32)
_VECTOR = ir.VectorType(_WORD, LANES)
_FLOATS = ir.VectorType(ir.FloatType(), LANES)


class _LanesType(types.Type):
    """64 bytes, as whole numbers of `bits` bits."""

    def __init__(self, bits: int) -> None:
        self.vector = ir.VectorType(ir.IntType(bits), 32 * LANES // bits)
        super().__init__(f"explorer.lanes{bits}")


_lanes = _LanesType(32)
_BY_BITS = {32: _lanes, 16: _LanesType(16)}


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, numba_type.vector)


@intrinsic
def zeros(typing: Any) -> Any:
    return _lanes(), lambda context, builder, signature, arguments: ir.Constant(_VECTOR, None)


@intrinsic
def zeros_like(typing: Any, array: Any) -> Any:
    lanes = _BY_BITS[array.dtype.bitwidth]
    return lanes(array), lambda context, builder, signature, arguments: ir.Constant(lanes.vector, None)


@intrinsic
def lanes_in(typing: Any, array: Any) -> Any:
    """How many values `load` takes from this array, as a constant."""
    count = _BY_BITS[array.dtype.bitwidth].vector.count
    return types.intp(array), lambda context, builder, signature, arguments: context.get_constant(types.intp, count)


@intrinsic
def load(typing: Any, array: Any, offset: Any) -> Any:
    """Sixteen 32-bit or thirty-two 16-bit values from a contiguous array, at a flat offset. Bounds are not checked."""
    if array.layout != "C" or array.dtype.bitwidth not in _BY_BITS:
        return None
    lanes = _BY_BITS[array.dtype.bitwidth]

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        address = builder.bitcast(builder.gep(data, [arguments[1]]), lanes.vector.as_pointer())
        return builder.load(address, align=array.dtype.bitwidth // 8)

    return lanes(array, types.intp), build


@intrinsic
def add_where_equal(typing: Any, sums: Any, left: Any, right: Any, amounts: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        sums, left, right, amounts = arguments
        return builder.select(builder.icmp_unsigned("==", left, right), builder.add(sums, amounts), sums)

    return sums(sums, sums, sums, sums), build


@intrinsic
def total(typing: Any, sums: Any) -> Any:
    """The sum of the lanes, which must itself fit in one."""
    vector = sums.vector

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        name = f"llvm.vector.reduce.add.v{vector.count}i{vector.element.width}"
        reduce = builder.module.globals.get(name) or ir.Function(
            builder.module, ir.FunctionType(vector.element, [vector]), name
        )
        return builder.zext(builder.call(reduce, arguments), _WORD)

    return types.uint32(sums), build


@intrinsic
def prefetch(typing: Any, array: Any, offset: Any) -> Any:
    """Start fetching the cache line at a flat offset of a contiguous array. Any offset is harmless."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        address = builder.bitcast(builder.gep(data, [arguments[1]]), ir.IntType(8).as_pointer())
        kind = ir.FunctionType(ir.VoidType(), [address.type, _WORD, _WORD, _WORD])
        function = builder.module.declare_intrinsic("llvm.prefetch", [address.type], kind)
        builder.call(function, [address, _WORD(0), _WORD(3), _WORD(1)])  # to read, keep close, as data
        return context.get_dummy_value()

    return types.none(array, types.intp), build


@intrinsic
def add_scaled(typing: Any, sums: Any, factor: Any, values: Any) -> Any:
    """``sums + factor * values``, with the lanes read as float32."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        sums, factor, values = arguments
        in_first_lane = builder.insert_element(ir.Constant(_FLOATS, None), factor, _WORD(0))
        factors = builder.shuffle_vector(in_first_lane, in_first_lane, ir.Constant(_VECTOR, None))
        scaled = builder.fmul(factors, builder.bitcast(values, _FLOATS))
        return builder.bitcast(builder.fadd(builder.bitcast(sums, _FLOATS), scaled), _VECTOR)

    return _lanes(_lanes, types.float32, _lanes), build


@intrinsic
def store(typing: Any, array: Any, offset: Any, values: Any) -> Any:
    """The reverse of `load`."""
    if array.layout != "C" or array.dtype.bitwidth != 32:
        return None

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        builder.store(arguments[2], builder.bitcast(builder.gep(data, [arguments[1]]), _VECTOR.as_pointer()), align=4)
        return context.get_dummy_value()

    return types.none(array, types.intp, _lanes), build
