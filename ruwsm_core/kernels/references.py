"""Lets compiled code hand a NamedTuple on as one pointer. It is written against numba's low-level extension interface.

numba otherwise passes seven numbers for each array, at every call, and the time to compile grows with those.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, lower_builtin, lower_getattr_generic, models, register_model, type_callable

from ..common.digests import derive_seed
from .compiled import MOST_STORED_BYTES, by_reference, call_at, store


class Reference(types.Type):
    """It owns nothing, so the NamedTuple's arrays must outlive it."""

    def __init__(self, target: Any) -> None:
        self.target, self.instance_class = target, target.instance_class
        super().__init__(f"reference to {target}")

    @property
    def key(self) -> Any:
        return self.target

    def field(self, name: str) -> Any:
        kind = self.target[self.target.fields.index(name)]
        return Reference(kind) if isinstance(kind, types.BaseNamedTuple) else kind


@register_model(Reference)
class _Pointer(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Reference) -> None:
        super().__init__(manager, kind, manager.lookup(kind.target).get_value_type().as_pointer())


@infer_getattr
class _Fields(AttributeTemplate):
    key = Reference

    def generic_resolve(self, kind: Reference, name: str) -> Any:
        return kind.field(name) if name in kind.target.fields else None


@lower_getattr_generic(Reference)
def _read(context: Any, builder: Any, kind: Reference, pointer: Any, name: str) -> Any:
    place = cgutils.gep_inbounds(builder, pointer, 0, kind.target.fields.index(name))
    if isinstance(kind.field(name), Reference):
        return place
    # A tuple never changes. Told so, LLVM reads an array's address once, and not in each round of a loop.
    value = builder.load(place)
    value.set_metadata("invariant.load", builder.module.add_metadata([]))
    return value


def _borrowed(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    """The value with arrays that count no references."""
    if isinstance(kind, types.Array):
        array = cgutils.create_struct_proxy(kind)(context, builder, value=value)
        array.meminfo = cgutils.get_null_value(array.meminfo.type)
        return array._getvalue()
    for i, part in enumerate(kind if isinstance(kind, types.BaseTuple) else ()):
        value = builder.insert_value(value, _borrowed(context, builder, part, builder.extract_value(value, i)), i)
    return value


type_callable(by_reference)(lambda _: lambda fields: Reference(fields))
type_callable(store)(lambda _: lambda fields, memory: types.int64)
type_callable(call_at)(lambda _: lambda address, memory, e: types.float64)


@lower_builtin(by_reference, types.BaseNamedTuple)
def _refer(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    pointer = cgutils.alloca_once_value(builder, _borrowed(context, builder, signature.args[0], arguments[0]))
    # No instruction, but a fence: an invariant read could otherwise be moved before the writing.
    fence = ir.FunctionType(pointer.type, [pointer.type])
    return builder.asm(fence, "", "=r,0,~{memory}", [pointer], side_effect=True)


@lower_builtin(store, types.BaseNamedTuple, types.Array)
def _store(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    value = _borrowed(context, builder, signature.args[0], arguments[0])
    if context.get_abi_sizeof(value.type) > MOST_STORED_BYTES:
        raise TypeError(f"{signature.args[0]} has too many fields to be stored")
    memory = cgutils.create_struct_proxy(signature.args[1])(context, builder, value=arguments[1])
    builder.store(value, builder.bitcast(memory.data, value.type.as_pointer()))
    return ir.IntType(64)(derive_seed(_described(signature.args[0])))


def _described(kind: Any) -> Any:
    if isinstance(kind, types.BaseNamedTuple):
        return [kind.instance_class.__module__, kind.instance_class.__qualname__, *map(_described, kind)]
    return str(kind)


@lower_builtin(call_at, types.Integer, types.Array, types.Integer)
def _call_at(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    memory = cgutils.create_struct_proxy(signature.args[1])(context, builder, value=arguments[1]).data
    e = context.cast(builder, arguments[2], signature.args[2], types.int64)
    method = ir.FunctionType(ir.DoubleType(), [memory.type, e.type])
    return builder.call(builder.inttoptr(arguments[0], method.as_pointer()), [memory, e])
