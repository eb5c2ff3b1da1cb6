"""From what the user asked for to a plan's methods, some of which may be their own."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import count
from typing import Any

from ..base.errors import InputError
from .catalogue import is_built_in
from .outside import loading
from .plan import Outside, Plan


def with_methods(plan: Plan, asked: Iterable[Any]) -> Plan:
    """Each is a method's name, an address, an estimator, or (name, estimator). Their code is loaded."""
    plan = replace(plan, methods=())
    for item in asked:
        plan = _with_asked(plan, item)
    return plan


def _with_asked(plan: Plan, asked: Any) -> Plan:
    if isinstance(asked, tuple | list) and len(asked) == 2 and not isinstance(asked[1], str):
        return _with(plan, _checked_name(asked[0], plan), loading.given(asked[1]))
    if not isinstance(asked, str):
        return with_loaded(plan, getattr(asked, "__name__", type(asked).__name__), loading.given(asked))
    if is_built_in(text := asked.strip()) or not (address := _address_of(text)):
        return replace(plan, methods=(*plan.methods, text))  # an unknown name is refused with the others
    return with_loaded(plan, text.rpartition(":")[2], loading.load(address))


def with_loaded(plan: Plan, name: str, method: Outside) -> Plan:
    """Under this name, or a numbered one if it is taken. The same address again replaces what was loaded from it."""
    return _with(plan, _free_name(name, plan, method), method)


def typed_name(name: str, plan: Plan) -> str:
    """What asks for this method on the command line."""
    if name not in plan.outside:
        return name
    if not (address := plan.outside[name].address):
        raise InputError(f"A workspace does not keep where the code of {name} is. Add the method, and compare again.")
    return name if loading.installed().get(name) == address else address


def _address_of(text: str) -> str:
    return loading.installed().get(text) or (text if loading.is_address(text) else "")


def _with(plan: Plan, name: str, method: Outside) -> Plan:
    return replace(plan, methods=tuple(dict.fromkeys([*plan.methods, name])), outside={**plan.outside, name: method})


def _checked_name(name: Any, plan: Plan) -> str:
    if not isinstance(name, str) or not name.strip():
        raise InputError('Give your method as a name and then its estimator, such as ("mine", estimator).')
    if is_built_in(name.strip()) or name.strip() in plan.outside:
        raise InputError(f"There is a method “{name}” already. Give yours another name.")
    return name.strip()


def _free_name(wanted: str, plan: Plan, method: Outside) -> str:
    def is_free(name: str) -> bool:
        holder = plan.outside.get(name)
        is_the_same = holder is not None and bool(method.address) and holder.address == method.address
        return not is_built_in(name) and (holder is None or not holder.is_loaded or is_the_same)

    return next(filter(is_free, (wanted if number == 1 else f"{wanted}-{number}" for number in count(1))))
