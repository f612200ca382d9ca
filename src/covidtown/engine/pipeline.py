"""Numba's usual compiler passes, but letting a kernel return a view of an array."""

from typing import Any

from numba.core.compiler import CompilerBase, DefaultPassBuilder
from numba.core.compiler_machinery import register_pass
from numba.core.typed_passes import NopythonTypeInference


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


class Pipeline(CompilerBase):
    """For the `pipeline_class` option of `numba.jit`."""

    def define_pipelines(self) -> list[Any]:
        manager = DefaultPassBuilder.define_nopython_pipeline(self.state)
        manager.passes = [
            (_TypeInference if step is NopythonTypeInference else step, purpose)
            for step, purpose in manager.passes
        ]
        manager.finalize()
        return [manager]
