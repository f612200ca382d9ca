"""All that relies on parts of Numba which may change without notice.

After an upgrade of Numba, `tests/engine/test_numba_internals.py` says which of these has broken.
"""

import pickle
from collections.abc import Callable
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from numba.core import caching, cgutils, codegen, serialize, types
from numba.core.compiler import CompilerBase, DefaultPassBuilder, Flags
from numba.core.compiler_machinery import register_pass
from numba.core.lowering import Lower
from numba.core.typed_passes import NativeLowering, NopythonTypeInference
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr
from numba.np.arrayobj import populate_array

from covidtown.support.cache import keep, kept
from covidtown.support.files import checksum_of

counted_loop = cgutils.for_range


@register_pass(mutates_CFG=True, analysis_only=False)
class _TypeInference(NopythonTypeInference):
    """Without its runtime Numba fears that a returned array is freed. Kernels own none."""

    _name = "covidtown_type_inference"

    def run_pass(self, state: Any) -> bool:
        target = state.targetctx
        state.targetctx = target.subtarget(enable_nrt=True)
        try:
            return super().run_pass(state)
        finally:
            state.targetctx = target


class _Lower(Lower):
    def setup_function(self, fndesc: Any) -> None:
        super().setup_function(fndesc)
        if self.flags.forceinline:
            self.function.attributes.add("alwaysinline")


@register_pass(mutates_CFG=True, analysis_only=False)
class _Lowering(NativeLowering):
    """Numba's `forceinline` passes over the function that takes a generator to its next item."""

    _name = "covidtown_lowering"
    lowering_class = _Lower


class _Flags(Flags):
    """Numba compares flags at every call that it types, option by option, for seconds in all."""

    def __hash__(self) -> int:
        return 0

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, _Flags) and self._values == other._values)


class Pipeline(CompilerBase):
    """Numba's usual passes, with two of them replaced."""

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self.state.flags = _Flags(self.state.flags)

    def define_pipelines(self) -> list[Any]:
        manager = DefaultPassBuilder.define_nopython_pipeline(self.state)
        ours = {NopythonTypeInference: _TypeInference, NativeLowering: _Lowering}
        manager.passes = [(ours.get(step, step), purpose) for step, purpose in manager.passes]
        manager.finalize()
        return [manager]


class _Unassembled(codegen.JITCodeLibrary):
    """Code that is only ever linked into its callers, which optimise and assemble it."""

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalize_dynamic_globals()
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0

    @property
    def codegen(self) -> Any:
        """Once it is final, Numba would write to a variable that has no address yet."""
        return SimpleNamespace(set_env=lambda *_: None) if self._finalized else self._codegen


class _CalleePipeline(Pipeline):
    def define_pipelines(self) -> list[Any]:
        state = self.state
        state.library = _Unassembled(state.targetctx.codegen(), state.func_id.func_qualname)
        return super().define_pipelines()


# Without Numba's runtime a kernel cannot allocate, and pays for no reference counting.
WITHOUT_RUNTIME = {"_nrt": False, "no_cfunc_wrapper": True, "pipeline_class": Pipeline}
# Python would crash if it called such a function.
FOR_KERNELS_ONLY: dict[str, Any] = {"no_cpython_wrapper": True, "pipeline_class": _CalleePipeline}


def ignore_constants(dispatcher: Any) -> None:
    """Numba would compile a function anew for each constant that it is called with."""
    template_for = dispatcher.get_call_template
    dispatcher.get_call_template = lambda args, keywords: template_for(
        tuple(map(types.unliteral, args)), keywords
    )


class _CodeFiles:
    """A checked file for each signature and processor, in place of Numba's index and its files.

    Numba trusts those, and would run garbled machine code. Two kinds of processor that share a
    home folder can also be given the same file by its index.
    """

    def __init__(self, folder: Path, kernel_name: str) -> None:
        self._folder, self._kernel_name = folder, kernel_name

    def save(self, key: Any, code: Any) -> None:
        keep(self._path(key), serialize.dumps(code))

    def load(self, key: Any) -> Any:
        content = kept(self._path(key))
        return None if content is None else pickle.loads(content)

    def _path(self, key: Any) -> Path:
        return self._folder / f"{self._kernel_name}.{checksum_of(repr(key).encode())}.nbc"


def keep_on_disk(dispatcher: Any, folder: Path) -> None:
    """Cache a kernel in a folder of our choice. `cache=True` takes one for the whole process."""

    class Locator(caching._CacheLocator):
        def __init__(self, py_file: str) -> None:
            self._py_file = py_file

        def get_cache_path(self) -> str:
            return str(folder)

        def ensure_cache_path(self) -> None:
            """`keep` makes the folder, and minds no failure."""

        def get_source_stamp(self) -> str:
            return folder.name

        def get_disambiguator(self) -> str:
            return "0"

        @classmethod
        def from_function(cls, py_func: Any, py_file: str) -> "Locator":
            return cls(py_file)

    class Implementation(caching.CompileResultCacheImpl):
        _locator_classes = [Locator]  # type: ignore[list-item]  # noqa: RUF012

    class Cache(caching.FunctionCache):
        _impl_class = Implementation

    cache: Any = Cache(dispatcher.py_func)
    cache._cache_file = _CodeFiles(folder, cache._impl.filename_base)
    dispatcher._cache = cache


def type_attributes(owner: type, type_of: Callable[[Any, str], Any]) -> None:
    """Let a function tell the type of any attribute of a class of Numba types."""

    @infer_getattr
    class Attributes(AttributeTemplate):
        key = owner

        def generic_resolve(self, value: Any, name: str) -> Any:  # type: ignore[override]
            return type_of(value, name)


def array_at(context: Any, builder: Any, array_type: Any, data: Any, shape: list[Any]) -> Any:
    """Generate a contiguous array of one or two dimensions over memory that it does not own."""
    size = shape[0].type(context.get_abi_sizeof(context.get_data_type(array_type.dtype)))
    strides = [builder.mul(extent, size) for extent in shape[1:]] + [size]
    array = context.make_array(array_type)(context, builder)
    populate_array(array, data, shape, strides, size, meminfo=None)
    return array._getvalue()
