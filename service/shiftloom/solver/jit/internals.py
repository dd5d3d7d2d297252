"""Every use of numba's private parts.

They make the code faster to compile, to load and to run, and change no result. Each is checked for before it is used.
Where one has moved, its part is done by plain `njit`, and a warning says so.
"""

import hashlib
import logging
import pickle
import platform
import sys
from collections.abc import Callable
from functools import cache, cached_property, wraps
from pathlib import Path
from typing import Any, TypeVar

import numba
from numba import extending, types

from shiftloom.solver.jit import store
from shiftloom.solver.jit.fingerprint import fingerprint

T = TypeVar("T")

log = logging.getLogger(__name__)


def _if_possible(loss: str) -> Callable[[Callable[..., T]], Callable[..., T | None]]:
    """Let a function that relies on private parts return None, with one warning of the loss, if they have moved."""

    def decorate(function: Callable[..., T]) -> Callable[..., T | None]:
        @wraps(function)
        def attempt(*arguments: Any) -> T | None:
            try:
                return function(*arguments)
            except (ImportError, AttributeError, TypeError) as error:
                _warn_once(f"numba {numba.__version__} is not laid out as expected ({error}), so {loss}")
                return None

        return attempt

    return decorate


@cache
def _warn_once(message: str) -> None:
    log.warning(message)


def _require(owner: Any, *names: str) -> None:
    for name in names:
        getattr(owner, name)


@_if_possible("the search runs more slowly")
def _known_options(options: dict[str, bool]) -> dict[str, Any]:
    from numba.core.cpu import CPUTargetOptions

    _require(CPUTargetOptions, *options)
    return options


@_if_possible("compiling takes longer")
def _link_only_pipeline() -> dict[str, Any]:
    """Return the options that leave a function unoptimised and unassembled until it is linked into an entry point.

    numba would do both for each function, and again at each level of its callers, which takes most of the time to
    compile.
    """
    from numba.core.codegen import JITCodeLibrary
    from numba.core.compiler import Compiler

    _require(JITCodeLibrary, "_optimize_final_module", "_finalize_final_module", "_get_module_for_linking")

    class LinkOnlyLibrary(JITCodeLibrary):  # type: ignore[misc]
        def _optimize_final_module(self) -> None:
            pass

        def _finalize_final_module(self) -> None:
            self._finalized = True
            self._get_module_for_linking()  # This keeps a copy, from which the callers link.
            for function in self._final_module.functions:
                if not function.is_declaration:
                    function.linkage = "available_externally"  # LLVM assembles no code for these.
            super()._finalize_final_module()

    class LinkOnlyCompiler(Compiler):  # type: ignore[misc]
        def define_pipelines(self) -> Any:
            self.state.library = LinkOnlyLibrary(self.state.targetctx.codegen(), self.state.func_id.func_qualname)
            return super().define_pipelines()

    return {"pipeline_class": LinkOnlyCompiler}


NO_REFERENCE_COUNTS: dict[str, Any] = _known_options({"_nrt": False}) or {}
"""The options for a function that allocates nothing."""

INNER_FUNCTION: dict[str, Any] = {
    **NO_REFERENCE_COUNTS,
    **(_known_options({"no_cpython_wrapper": True, "no_cfunc_wrapper": True}) or {}),
    **(_link_only_pipeline() or {}),
}
"""The options for a function that allocates nothing, and that only compiled code calls."""


class _TuplePointer(types.Type):  # type: ignore[misc]
    """The numba type of a pointer to a named tuple."""

    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"{target.instance_class.__name__}Pointer")

    @property
    def key(self) -> Any:
        return self.target


@_if_possible("compiling takes longer")
def pointer_to_tuple() -> Any:
    """Teach numba to read a named tuple's fields through a pointer. Return the function that makes such a pointer."""
    from numba.core.cgutils import alloca_once_value, gep_inbounds
    from numba.core.typing.templates import AttributeTemplate

    @extending.register_model(_TuplePointer)
    class Representation(extending.models.PrimitiveModel):  # type: ignore[misc]
        def __init__(self, manager: Any, kind: _TuplePointer) -> None:
            super().__init__(manager, kind, manager.lookup(kind.target).get_value_type().as_pointer())

    @extending.infer_getattr
    class FieldTypes(AttributeTemplate):  # type: ignore[misc]
        key = _TuplePointer

        def generic_resolve(self, kind: _TuplePointer, name: str) -> Any:
            fields = kind.target.fields
            return kind.target[fields.index(name)] if name in fields else None

    @extending.lower_getattr_generic(_TuplePointer)  # type: ignore[untyped-decorator]
    def read_field(_: Any, builder: Any, kind: _TuplePointer, pointer: Any, name: str) -> Any:
        return builder.load(gep_inbounds(builder, pointer, 0, kind.target.fields.index(name)))

    @extending.intrinsic  # type: ignore[untyped-decorator]
    def pointer_to(_: Any, value: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return alloca_once_value(builder, arguments[0])

        return _TuplePointer(value)(value), generate

    return pointer_to


@_if_possible("compiled code is not kept")
def attach_store(dispatcher: Any) -> None:
    """Have an entry point look for its compiled code in the `store`, and put it there after compiling.

    This replaces numba's own cache. That one goes by the path and time of a function's own file, so it is lost in every
    reinstall and is stale after a change to any other file. It also serves only one model of processor.
    """
    if numba.config.DISABLE_JIT:
        return
    from numba.core.compiler import CompileResult

    _require(CompileResult, "_reduce", "_rebuild")
    _require(dispatcher._cache, "load_overload", "save_overload")
    dispatcher._cache = _StoreCache(dispatcher.py_func, CompileResult)


class _StoreCache:
    """What numba asks of a cache, for one function. Nothing that goes wrong here can do worse than cost a compile."""

    cache_path = None

    def __init__(self, function: Any, result_class: Any) -> None:
        self._function = function
        self._result_class = result_class

    def load_overload(self, signature: Any, context: Any) -> Any:
        for content in store.read(self._name(signature)):
            try:
                context.refresh()
                return self._result_class._rebuild(context, *pickle.loads(content))
            except Exception as error:
                log.warning("the stored code of %s cannot be loaded (%r), and is not used", self._title, error)
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        try:
            from numba.core.serialize import dumps

            if result.library.has_dynamic_globals:
                raise ValueError("it holds an address in this process")
            store.write(self._name(signature), dumps(result._reduce()))
        except Exception as error:
            log.warning("the compiled code of %s cannot be kept (%r)", self._title, error)

    def flush(self) -> None:
        """numba calls this before it compiles again on request. A name never stands for stale code, so all may stay."""

    @property
    def _title(self) -> str:
        return str(self._function.__name__)

    @cached_property
    def _fingerprint(self) -> str:
        return fingerprint(self._function)

    def _name(self, signature: Any) -> str:
        # The signature holds the layout of every record type among the arguments, but not a named tuple's field names.
        field_names = [getattr(argument, "fields", None) for argument in signature]
        described = f"{self._fingerprint} {signature} {field_names} {_toolchain()}"
        return f"{self._title}-{hashlib.sha256(described.encode()).hexdigest()[:24]}"


@cache
def _toolchain() -> str:
    """Describe all that shapes the machine code, other than the function itself and the model of processor."""
    config = numba.config
    settings = [getattr(config, name, None) for name in ("BOUNDSCHECK", "OPT", "DEBUGINFO_DEFAULT", "LOOP_VECTORIZE")]
    system = (sys.implementation.cache_tag, getattr(sys, "abiflags", ""), sys.platform, platform.machine())
    own_source = hashlib.sha256(Path(__file__).read_text("utf-8").encode()).hexdigest()
    return f"{numba.__version__} {settings} {system} {own_source}"
