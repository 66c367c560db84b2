"""Dataclasses that cost little to define.

The standard decorator compiles up to six methods for each class, which took a fifth of the command's start.
"""

from collections.abc import Callable
from dataclasses import MISSING, dataclass, field, fields
from typing import Any, TypeVar, dataclass_transform

Class = TypeVar("Class", bound=type)


@dataclass_transform(field_specifiers=(field,))
def record(
    *, frozen: bool = False, slots: bool = False, eq: bool = True, kw_only: bool = False
) -> Callable[[Class], Class]:
    """As `dataclass`, except that only mypy refuses to change a `frozen` one."""

    def define(given: Class) -> Class:
        given.__doc__ = given.__doc__ or given.__name__  # or `dataclass` derives one, slowly
        made: Any = dataclass(init=False, repr=False, eq=False, slots=slots, kw_only=kw_only)(given)
        made.__init__, made.__repr__ = _Initialiser(made), _shown
        if eq:
            made.__eq__, made.__hash__ = _equals, _hashed if frozen else None
        defined: Class = made
        return defined

    return define


class _Initialiser:
    """Compiles a class's `__init__` when that is first asked for, and leaves it in its own place."""

    def __init__(self, owner: Any):
        self.owner = owner

    def __get__(self, instance: object, owner: type) -> Any:
        scope: dict[str, Any] = {"_MISSING": MISSING}
        positional, named, body = list[str](), list[str](), []
        for own in fields(self.owner):
            name = value = own.name
            scope[f"_default_{name}"], scope[f"_make_{name}"] = own.default, own.default_factory
            if own.default_factory is not MISSING:
                value = f"_make_{name}() if {name} is _MISSING else {name}"
            is_required = own.default is MISSING and own.default_factory is MISSING
            (named if own.kw_only else positional).append(name if is_required else f"{name}=_default_{name}")
            body.append(f"self.{name} = {value}")
        body.append("self.__post_init__()" if hasattr(self.owner, "__post_init__") else "pass")
        parameters = ", ".join(["self", *positional, *["*"] * bool(named), *named])
        exec(f"def __init__({parameters}): {'; '.join(body)}", scope)
        self.owner.__init__ = scope["__init__"]
        return scope["__init__"].__get__(instance, owner)


def _compared(self: Any) -> tuple[Any, ...]:
    return tuple([getattr(self, own.name) for own in self.__dataclass_fields__.values() if own.compare])


def _equals(self: object, other: object) -> Any:
    return _compared(self) == _compared(other) if type(self) is type(other) else NotImplemented


def _hashed(self: object) -> int:
    return hash(_compared(self))


def _shown(self: Any) -> str:
    values = ", ".join(f"{own.name}={getattr(self, own.name)!r}" for own in fields(self))
    return f"{type(self).__qualname__}({values})"
