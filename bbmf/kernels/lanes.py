"""Sixteen numbers at a time, as one value inside kernels.

Given H, the rows of W are independent, and so are the columns of H given W. The kernels therefore
treat a block of them at once, one to a lane. Lanes are LLVM's portable vectors: they take the usual
operators, mix with scalars, and become whatever vector instructions the processor has. Every
operation is exactly rounded, so the result does not depend on which.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from bbmf.kernels.jit import inline

LANES = 16
CACHE_LINE = 64
# Adding this leaves the nearest whole number in a float's lowest bits.
ROUNDER = 1.5 * 2.0**52

# Annotations for kernels: lanes of float64, of uint64 and of booleans.
Reals = Any
Words = Any
Flags = Any


class LanesType(types.Type):
    def __init__(self, dtype: Any, element: Any, suffix: str) -> None:
        self.dtype = dtype
        self.vector = ir.VectorType(element, LANES)
        self.suffix = f"v{LANES}{suffix}"
        super().__init__(name=f"Lanes({dtype})")


class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: LanesType) -> None:
        super().__init__(manager, lanes, lanes.vector)

    # Values leave a function through memory that is not aligned for whole vectors.
    def get_return_type(self) -> Any:
        return ir.LiteralStructType([self.be_type], packed=True)

    def as_return(self, builder: Any, value: Any) -> Any:
        return builder.insert_value(ir.Constant(self.get_return_type(), None), value, 0)

    def from_return(self, builder: Any, value: Any) -> Any:
        return builder.extract_value(value, 0)


register_model(LanesType)(_LanesModel)
REALS = LanesType(types.float64, ir.DoubleType(), "f64")
WORDS = LanesType(types.uint64, ir.IntType(64), "i64")
FLAGS = LanesType(types.boolean, ir.IntType(1), "i1")
_INDEX = ir.IntType(32)


def _holding(scalar: Any) -> LanesType:
    return REALS if isinstance(scalar, types.Float) else WORDS


def _shared_type(*operands: Any) -> LanesType | None:
    found = {operand for operand in operands if isinstance(operand, LanesType)}
    return found.pop() if len(found) == 1 else None


def _as_lanes(context: Any, builder: Any, value: Any, given: Any, lanes: Any) -> Any:
    if given == lanes:
        return value
    scalar = context.cast(builder, value, given, lanes.dtype)
    first = builder.insert_element(ir.Constant(lanes.vector, None), scalar, _INDEX(0))
    return builder.shuffle_vector(first, first, ir.Constant(ir.VectorType(_INDEX, LANES), None))


def _define_operator(function: Any, emit: Callable[..., Any], result: Any = None) -> None:
    def typer(left: Any, right: Any) -> Any:
        lanes = _shared_type(left, right)
        return lanes and (result or lanes)

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        lanes = _shared_type(*signature.args)
        pairs = zip(values, signature.args, strict=True)
        return emit(builder, lanes, *(_as_lanes(context, builder, *pair, lanes) for pair in pairs))

    type_callable(function)(lambda context: typer)
    for scalar in (types.Number, types.Boolean):
        lower_builtin(function, LanesType, scalar)(lower)
        lower_builtin(function, scalar, LanesType)(lower)
    lower_builtin(function, LanesType, LanesType)(lower)


def _arithmetic(on_reals: str, on_words: str) -> Callable[..., Any]:
    return lambda builder, lanes, *operands: getattr(
        builder, on_reals if lanes == REALS else on_words
    )(*operands)


def _comparison(symbol: str) -> Callable[..., Any]:
    return lambda builder, lanes, *operands: (
        builder.fcmp_ordered if lanes == REALS else builder.icmp_unsigned
    )(symbol, *operands)


for _name, _instructions in {
    "add": ("fadd", "add"),
    "sub": ("fsub", "sub"),
    "mul": ("fmul", "mul"),
    "truediv": ("fdiv", ""),
    "and": ("", "and_"),
    "or": ("", "or_"),
    "xor": ("", "xor"),
    "lshift": ("", "shl"),
    "rshift": ("", "lshr"),
}.items():
    for _form in (f"__{_name}__", f"__i{_name}__"):
        _define_operator(getattr(operator, _form), _arithmetic(*_instructions))
for _name, _symbol in {
    "lt": "<",
    "le": "<=",
    "gt": ">",
    "ge": ">=",
    "eq": "==",
    "ne": "!=",
}.items():
    _define_operator(getattr(operator, _name), _comparison(_symbol), FLAGS)


def _define_unary(function: Any, instruction: str) -> None:
    type_callable(function)(lambda context: lambda operand: _shared_type(operand))
    lower_builtin(function, LanesType)(
        lambda context, builder, signature, values: getattr(builder, instruction)(*values)
    )


_define_unary(operator.invert, "not_")
_define_unary(operator.neg, "fneg")


def _conversion(given: Any, result: Any, emit: Callable[[Any, Any], Any]) -> Any:
    def convert(typing_context: Any, operand: Any) -> Any:
        if operand != given:
            return None
        return result(given), lambda context, builder, signature, values: emit(builder, *values)

    return intrinsic(convert)


def _llvm_function(name: str, lanes: LanesType) -> Any:
    def emit(builder: Any, value: Any) -> Any:
        kind = ir.FunctionType(lanes.vector, [lanes.vector])
        declared = cgutils.get_or_insert_function(builder.module, kind, f"{name}.{lanes.suffix}")
        return builder.call(declared, [value])

    return _conversion(lanes, lanes, emit)


def _fold(lanes: LanesType, join: Callable[[Any, Any, Any], Any]) -> Any:
    def emit(builder: Any, value: Any) -> Any:
        width = LANES
        while width > 1:
            width //= 2
            upper = ir.Constant(ir.VectorType(_INDEX, LANES), [i ^ width for i in range(LANES)])
            value = join(builder, value, builder.shuffle_vector(value, value, upper))
        return builder.extract_element(value, _INDEX(0))

    return _conversion(lanes, lanes.dtype, emit)


sqrt = _llvm_function("llvm.sqrt", REALS)
floor = _llvm_function("llvm.floor", REALS)
popcounts = _llvm_function("llvm.ctpop", WORDS)
total = _fold(REALS, lambda builder, a, b: builder.fadd(a, b))
largest = _fold(REALS, lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, b), a, b))
first_lane = _conversion(
    REALS, types.float64, lambda builder, v: builder.extract_element(v, _INDEX(0))
)
bits_of = _conversion(REALS, WORDS, lambda builder, v: builder.bitcast(v, WORDS.vector))
from_bits = _conversion(WORDS, REALS, lambda builder, v: builder.bitcast(v, REALS.vector))
# Lane i's flag as bit i of one number.
packed = _conversion(FLAGS, types.uint16, lambda builder, v: builder.bitcast(v, ir.IntType(LANES)))


def _each(typing_context: Any, scalar: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return _as_lanes(context, builder, values[0], scalar, signature.return_type)

    return _holding(scalar)(scalar), generate


def _lane_numbers(typing_context: Any) -> Any:
    return WORDS(), lambda *_: ir.Constant(WORDS.vector, list(range(LANES)))


def _where(typing_context: Any, flags: Any, chosen: Any, other: Any) -> Any:
    lanes = _shared_type(chosen, other) or _holding(chosen)

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.select(
            values[0],
            _as_lanes(context, builder, values[1], chosen, lanes),
            _as_lanes(context, builder, values[2], other, lanes),
        )

    return lanes(flags, chosen, other), generate


def _is_in_lanes(array: Any, index: Any) -> bool:
    """Whether array[index, :] lies in memory as one whole vector of float64 or of uint64."""
    indices = len(index) if isinstance(index, types.BaseTuple) else 1
    return array.dtype == _holding(array.dtype).dtype and (array.layout, array.ndim) == (
        "C",
        indices + 1,
    )


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    array_type, index_type = signature.args[:2]
    several = isinstance(index_type, types.BaseTuple)
    indices = cgutils.unpack_tuple(builder, values[1]) if several else [values[1]]
    array = context.make_array(array_type)(context, builder, values[0])
    shape = cgutils.unpack_tuple(builder, array.shape)
    block = indices[0]
    for length, index in zip(shape[1:-1], indices[1:], strict=True):
        block = builder.add(builder.mul(block, length), index)
    first = builder.gep(array.data, [builder.mul(block, block.type(LANES))])
    return builder.bitcast(first, _holding(array_type.dtype).vector.as_pointer())


def _load(typing_context: Any, array: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, signature, values), align=8)

    if not _is_in_lanes(array, index):
        return None
    return _holding(array.dtype)(array, index), generate


def _store(typing_context: Any, array: Any, index: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        lanes = _as_lanes(context, builder, values[2], value, _holding(array.dtype))
        builder.store(lanes, _address(context, builder, signature, values), align=8)

    fits = _shared_type(value) in (None, _holding(array.dtype))
    if not (fits and _is_in_lanes(array, index)):
        return None
    return types.void(array, index, value), generate


def _prefetch(typing_context: Any, array: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        first = builder.bitcast(_address(context, builder, signature, values), cgutils.voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [first.type, *[_INDEX] * 3])
        declared = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        to_read, for_every_cache, as_data = _INDEX(0), _INDEX(3), _INDEX(1)
        for byte in range(0, 8 * LANES, CACHE_LINE):
            line = builder.gep(first, [_INDEX(byte)])
            builder.call(declared, [line, to_read, for_every_cache, as_data])

    return (types.void(array, index), generate) if _is_in_lanes(array, index) else None


def _gather(typing_context: Any, array: Any, places: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        first = context.make_array(array)(context, builder, values[0]).data
        result = ir.Constant(REALS.vector, None)
        for lane in map(_INDEX, range(LANES)):
            address = builder.gep(first, [builder.extract_element(values[1], lane)])
            result = builder.insert_element(result, builder.load(address), lane)
        return result

    if (array.dtype, array.ndim, array.layout, places) != (types.float64, 1, "C", WORDS):
        return None
    return REALS(array, places), generate


each: Any = intrinsic(_each)  # the same scalar in every lane
lane_numbers: Any = intrinsic(_lane_numbers)
where: Any = intrinsic(_where)
# array[index, :] of a contiguous array whose last axis has LANES entries.
load: Any = intrinsic(_load)
store: Any = intrinsic(_store)
prefetch: Any = intrinsic(_prefetch)  # a hint that it will soon be loaded
gather: Any = intrinsic(_gather)  # row[places], with a place in each lane


@inline
def any_of(flags: Flags) -> bool:
    return packed(flags) != 0


@inline
def unpacked(word: np.uint64) -> Flags:
    """The lowest bits of a word as flags. Each moves to the sign, which AVX2 can select by."""
    return each(word) << 63 - lane_numbers() >= np.uint64(1 << 63)


@inline
def as_reals(words: Words) -> Reals:
    """Whole numbers between ±2⁵¹ as floats. Few processors have an instruction for this."""
    return from_bits(words + bits_of(each(ROUNDER))) - ROUNDER


@inline
def count(words: Words) -> Reals:
    """The number of set bits in each lane."""
    return as_reals(popcounts(words))


@inline
def lane_of(unit: int) -> tuple[Any, Any]:
    """A unit's block and lane. Unsigned, so that no test for a negative index is compiled."""
    return np.uint64(unit) // np.uint64(LANES), np.uint64(unit) % np.uint64(LANES)
