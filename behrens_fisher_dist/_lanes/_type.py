"""Lanes as a Numba type, and the LLVM instruction that stands for each operation on them."""

import operator
from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin, models, register_model

LANES = 32

Lanes: TypeAlias = Any  # in annotations: lanes, or an array of them

_Function = TypeVar("_Function", bound=Callable[..., Any])


class LanesType(types.Type):  # type: ignore[misc]
    def __init__(self, element: Any, llvm_element: Any) -> None:
        super().__init__(f"lanes({element})")
        self.element, self.vector = element, ir.VectorType(llvm_element, LANES)


@register_model(LanesType)
class _Model(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, lanes: LanesType) -> None:
        super().__init__(manager, lanes, lanes.vector)


FLOATS = LanesType(types.float64, ir.DoubleType())
INTEGERS = LanesType(types.int64, ir.IntType(64))
FLAGS = LanesType(types.boolean, ir.IntType(1))


def _operator(for_floats: str, for_integers: str, *options: str, swap: bool = False) -> Any:
    def apply(self: "Vector", other: Any) -> "Vector":
        first, second = self.beside(other)[:: -1 if swap else 1]
        name = for_floats if first.type == FLOATS.vector else for_integers
        return Vector(self.builder, getattr(self.builder, name)(*options, first, second))

    return apply


class Vector:
    """Lanes while their code is being written: an operator adds its instruction to `builder`."""

    def __init__(self, builder: Any, value: Any) -> None:
        """`value` is LLVM's or Python's. A single number goes into every lane."""
        if isinstance(value, int | float):
            value = (FLOATS if isinstance(value, float) else INTEGERS).vector.element(value)
        if not isinstance(value.type, ir.VectorType):
            empty = ir.VectorType(value.type, LANES)(ir.Undefined)
            first = builder.insert_element(empty, value, cgutils.int32_t(0))
            value = builder.shuffle_vector(
                first, empty, ir.VectorType(cgutils.int32_t, LANES)(None)
            )
        self.builder, self.value = builder, value

    def lift(self, other: Any) -> "Vector":
        return other if isinstance(other, Vector) else Vector(self.builder, other)

    def beside(self, other: Any) -> list[Any]:
        """Both values, as floats unless both are integers."""
        values = [self.value, self.lift(other).value]
        if values[0].type == values[1].type:
            return values
        floats = FLOATS.vector
        return [v if v.type == floats else self.builder.sitofp(v, floats) for v in values]

    def call(self, name: str) -> "Vector":
        """One of LLVM's own functions of floats."""
        builder, kind = self.builder, ir.FunctionType(FLOATS.vector, [FLOATS.vector])
        function = cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{LANES}f64")
        return Vector(builder, builder.call(function, [self.value]))

    def __abs__(self) -> "Vector":
        return self.call("fabs")

    def __neg__(self) -> Any:
        return -0.0 - self

    def __truediv__(self, other: Any) -> "Vector":
        return Vector(self.builder, self.builder.fdiv(*self.beside(other)))

    __add__ = __radd__ = _operator("fadd", "add")
    __mul__ = __rmul__ = _operator("fmul", "mul")
    __sub__, __rsub__ = _operator("fsub", "sub"), _operator("fsub", "sub", swap=True)
    __gt__, __lt__ = (_operator("fcmp_ordered", "icmp_signed", sign) for sign in "><")
    __xor__, __lshift__, __rshift__ = (_operator("", name) for name in ("xor", "shl", "ashr"))


def _common(kinds: Any) -> LanesType:
    return FLOATS if any(k == FLOATS or isinstance(k, types.Float) for k in kinds) else INTEGERS


def _teach(key: Any, function: Any, result: Callable[[Any], Any], *patterns: Any) -> None:
    """Have Numba compile a call of `key` by running `function` on its arguments as Vectors."""

    class Template(AbstractTemplate):  # type: ignore[misc]
        def generic(self, kinds: Any, _: Any) -> Any:
            return (found := result(kinds)) and found(*kinds)

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        operands = []
        for value, kind in zip(values, signature.args, strict=True):
            if not isinstance(kind, LanesType):
                value = context.cast(builder, value, kind, _common([kind]).element)
            operands.append(Vector(builder, value))
        found = function(*operands)
        return found.value if isinstance(found, Vector) else found

    Template.key = key
    infer_global(key, types.Function(Template))
    for pattern in patterns:
        lower_builtin(key, *pattern)(generate)


def formula(result: Any = None) -> Callable[[_Function], _Function]:
    """Let kernels and other formulas call a function of lanes that branches on no value.

    Its instructions are written into the caller, which is far quicker than compiling it. Unless its
    `result` type is given, that is floats if any argument is, and otherwise integers.
    """

    def teach(function: _Function) -> _Function:
        _teach(function, function, lambda k: result or _common(k), [types.VarArg(types.Any)])
        return function

    return teach


def _teach_operator(key: Any, function: Any) -> None:
    def result(kinds: Any) -> LanesType | None:
        if not any(isinstance(kind, LanesType) for kind in kinds):
            return None
        return FLAGS if key in (operator.gt, operator.lt) else _common(kinds)

    number = types.Number
    patterns = [LanesType], [LanesType, LanesType], [LanesType, number], [number, LanesType]
    _teach(key, function, result, *patterns)


_teach_operator(abs, abs)
for _name in ("neg", "gt", "lt", "add", "sub", "mul", "truediv", "xor", "lshift", "rshift"):
    _teach_operator(getattr(operator, _name), getattr(operator, _name))
for _name in ("add", "sub", "mul"):
    _teach_operator(getattr(operator, f"i{_name}"), getattr(operator, _name))
