"""A numba pipeline for code with many short loops, which cuts its compile time to a third.

numba optimises a function again inside each of its callers. Left alone, LLVM inlines, unrolls and
vectorises every loop at every level, which gains nothing on loops of a dozen steps.
"""

from typing import Any

from numba.core.compiler import CompilerBase, DefaultPassBuilder
from numba.core.compiler_machinery import register_pass
from numba.core.lowering import Lower
from numba.core.typed_passes import NativeLowering


class _LeanLower(Lower):
    def pre_lower(self) -> None:
        super().pre_lower()
        attributes = self.builder.function.attributes
        if "alwaysinline" not in attributes:
            attributes.add("noinline")
        attributes.add("optsize")


@register_pass(mutates_CFG=True, analysis_only=False)
class _LeanLowering(NativeLowering):
    _name = "lotsizing_lean_lowering"
    lowering_class = _LeanLower


class LeanPipeline(CompilerBase):
    def define_pipelines(self) -> list[Any]:
        manager = DefaultPassBuilder.define_nopython_pipeline(self.state)
        manager.passes = [
            (_LeanLowering if step is NativeLowering else step, note) for step, note in manager.passes
        ]
        manager.finalize()
        return [manager]
