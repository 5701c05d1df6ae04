"""What the kernel's functions are written with: a state type, bit operations and a decorator.

`State` is one pointer to a table of the arrays' addresses. So calls pass a single word, and
`s.mask[i]` is a bare load: no bounds, no negative indices, no reference counts.
"""

import operator
from collections.abc import Callable
from inspect import signature
from typing import Any, TypeVar, cast

from llvmlite import ir
from numba import njit, types
from numba.core.typing.templates import AbstractTemplate, AttributeTemplate, infer_global
from numba.cpython.unsafe.numbers import leading_zeros, trailing_zeros
from numba.extending import (
    infer_getattr,
    intrinsic,
    lower_builtin,
    lower_getattr_generic,
    models,
    register_model,
)

from solver.search.kernel.layout import FIELDS, INT32

State = Any
Function = TypeVar("Function", bound=Callable[..., Any])

ATTRIBUTES: dict[str, str] = {}  # for LLVM, by symbol


class StateType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="State")


class FieldType(types.Type):
    def __init__(self, field: str) -> None:
        super().__init__(name=f"Field({field})")
        self.field = field
        self.item = ir.IntType(32 if field in INT32 else 64)


@register_model(StateType)
class _StateModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: StateType) -> None:
        super().__init__(manager, numba_type, ir.IntType(8).as_pointer().as_pointer())


@register_model(FieldType)
class _FieldModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: FieldType) -> None:
        super().__init__(manager, numba_type, numba_type.item.as_pointer())


@infer_getattr
class _StateFields(AttributeTemplate):
    key = StateType

    def generic_resolve(self, _: StateType, name: str) -> Any:  # type: ignore[override]
        return FieldType(name) if name in FIELDS else None


@lower_getattr_generic(StateType)
def _load_field(context: Any, builder: Any, _: StateType, table: Any, name: str) -> Any:
    address = builder.load(builder.gep(table, [ir.Constant(ir.IntType(32), FIELDS.index(name))]))
    address.set_metadata("invariant.load", builder.module.add_metadata([]))
    return builder.bitcast(address, context.get_value_type(FieldType(name)))


def _keep_apart(access: Any, field: FieldType) -> None:
    """Tell LLVM that the arrays do not overlap, or it reads everything again after each write."""
    node, zero = access.module.add_metadata, ir.Constant(ir.IntType(64), 0)
    kind = node([field.field, node(["State"]), zero])
    access.set_metadata("tbaa", node([kind, kind, zero]))


@infer_global(operator.getitem)
class _Reading(AbstractTemplate):
    def generic(self, args: Any, _: Any) -> Any:
        return types.int64(args[0], types.int64) if isinstance(args[0], FieldType) else None


@infer_global(operator.setitem)
class _Writing(AbstractTemplate):
    def generic(self, args: Any, _: Any) -> Any:
        is_ours = isinstance(args[0], FieldType)
        return types.void(args[0], types.int64, types.int64) if is_ours else None


@lower_builtin(operator.getitem, FieldType, types.int64)
def _read(_: Any, builder: Any, declared: Any, args: Any) -> Any:
    value = builder.load(builder.gep(args[0], [args[1]], inbounds=True))
    _keep_apart(value, declared.args[0])
    return builder.sext(value, ir.IntType(64))


@lower_builtin(operator.setitem, FieldType, types.int64, types.int64)
def _write(context: Any, builder: Any, declared: Any, args: Any) -> Any:
    field, place = declared.args[0], builder.gep(args[0], [args[1]], inbounds=True)
    _keep_apart(builder.store(builder.trunc(args[2], field.item), place), field)
    return context.get_dummy_value()


def _compiled(function: Function, attribute: str) -> Function:
    numba_types = {Any: StateType(), int: types.int64, bool: types.boolean, None: types.void}
    declared = signature(function)
    arguments = (numba_types[parameter.annotation] for parameter in declared.parameters.values())
    compile_ = cast(Any, njit)(
        numba_types[declared.return_annotation](*arguments),
        error_model="numpy",
        no_cpython_wrapper=True,
        no_cfunc_wrapper=True,
        _nrt=False,
    )
    compiled = compile_(function)
    ATTRIBUTES[symbol_of(compiled)] = attribute
    return cast(Function, compiled)


def kernel(function: Function) -> Function:
    """Compile a function, once, for the types that its annotations give."""
    return _compiled(function, "noimplicitfloat")  # no vectors: they slow short loops down


def inlined(function: Function) -> Function:
    """A kernel function that is copied into its callers, whatever its size."""
    return _compiled(function, "alwaysinline")


def vectorised(function: Function) -> Function:
    """A kernel function whose loops are long enough to work on several items at once."""
    return _compiled(function, "noinline")


def symbol_of(function: Any) -> str:
    (compiled,) = function.overloads.values()
    return str(compiled.fndesc.llvm_func_name)


@intrinsic
def _count_ones(_: Any, bits: Any) -> Any:
    return types.int64(types.int64), lambda _, builder, __, args: builder.ctpop(args[0])


@intrinsic
def _scramble(_: Any, seed: Any) -> Any:
    def step(_: Any, builder: Any, __: Any, args: Any) -> Any:
        # Knuth's linear congruential step, written here so that it may overflow.
        product = builder.mul(args[0], args[0].type(6364136223846793005))
        return builder.add(product, args[0].type(1442695040888963407))

    return types.int64(types.int64), step


ones = cast(Callable[[int], int], _count_ones)
_trailing_zeros = cast(Callable[[int], int], trailing_zeros)
_leading_zeros = cast(Callable[[int], int], leading_zeros)
scramble = cast(Callable[[int], int], _scramble)


@kernel
def lowest(bits: int) -> int:
    """The place of the lowest bit that is set; there must be one."""
    return _trailing_zeros(bits)


@kernel
def highest(bits: int) -> int:
    return 63 - _leading_zeros(bits)
