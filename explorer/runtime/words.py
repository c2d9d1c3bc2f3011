"""Reading text in kernels many bytes at a time. None of these checks bounds."""

from typing import Any

from llvmlite import ir
from numba import types

from explorer.runtime.lanes import intrinsic

WINDOW = 64  # bytes that `places_of` looks at
PIECE = 32  # bytes that `copy_piece` copies
_BYTE, _WORD = ir.IntType(8), ir.IntType(64)


def _address(context: Any, builder: Any, kind: Any, array_and_offset: Any, holding: Any) -> Any:
    array, offset = array_and_offset
    data = context.make_array(kind)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [offset]), holding.as_pointer())


@intrinsic
def word_at(typing: Any, text: Any, offset: Any) -> Any:
    """Eight bytes as a number, the first the most significant, so that words sort as their text does."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.bswap(builder.load(_address(context, builder, signature.args[0], arguments, _WORD), align=1))

    return types.uint64(text, types.intp), build


@intrinsic
def places_of(typing: Any, text: Any, offset: Any, byte: Any) -> Any:
    """Bit i is set if ``text[offset + i]`` is this byte."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        window = ir.VectorType(_BYTE, WINDOW)
        own = builder.load(_address(context, builder, signature.args[0], arguments[:2], window), align=1)
        in_first = builder.insert_element(ir.Constant(window, None), arguments[2], ir.IntType(32)(0))
        wanted = builder.shuffle_vector(in_first, in_first, ir.Constant(ir.VectorType(ir.IntType(32), WINDOW), None))
        return builder.bitcast(builder.icmp_unsigned("==", own, wanted), _WORD)

    return types.uint64(text, types.intp, types.uint8), build


@intrinsic
def lowest_bit(typing: Any, bits: Any) -> Any:
    return types.intp(types.uint64), lambda context, builder, signature, arguments: builder.cttz(
        arguments[0], ir.IntType(1)(0)
    )


@intrinsic
def copy_piece(typing: Any, source: Any, start: Any, target: Any, offset: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        piece = ir.VectorType(_BYTE, PIECE)
        own = builder.load(_address(context, builder, signature.args[0], arguments[:2], piece), align=1)
        builder.store(own, _address(context, builder, signature.args[2], arguments[2:], piece), align=1)
        return context.get_dummy_value()

    return types.none(source, types.intp, target, types.intp), build
