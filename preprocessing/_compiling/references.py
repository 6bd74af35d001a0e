"""Passing a named tuple of arrays between compiled functions as one pointer.

numba passes a tuple as all of its arrays' addresses, shapes and strides: over a hundred arguments for a
search's state. That makes each call slow, and each function slow to compile.
"""

from typing import Any

from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, intrinsic, lower_getattr_generic, models, register_model


class Reference(types.Type):
    def __init__(self, bundle: Any) -> None:
        self.bundle = bundle
        super().__init__(f"Reference({bundle.instance_class.__module__}.{bundle.instance_class.__name__})")

    @property
    def key(self) -> Any:
        return self.bundle


@register_model(Reference)
class _Pointer(models.PrimitiveModel):
    def __init__(self, manager: Any, reference: Reference) -> None:
        super().__init__(manager, reference, manager.lookup(reference.bundle).get_value_type().as_pointer())


@infer_getattr
class _FieldTypes(AttributeTemplate):
    key = Reference

    def generic_resolve(self, reference: Reference, name: str) -> Any:
        return dict(zip(reference.bundle.fields, reference.bundle.types, strict=True)).get(name)


@lower_getattr_generic(Reference)
def _load_field(context: Any, builder: Any, reference: Reference, pointer: Any, name: str) -> Any:
    return builder.load(cgutils.gep_inbounds(builder, pointer, 0, reference.bundle.fields.index(name)))


@intrinsic
def by_reference(typing_context: Any, bundle: Any) -> Any:
    """In a kernel: a stand-in for the tuple, with the same fields, that lasts until the kernel returns."""
    return Reference(bundle)(bundle), lambda context, builder, _, values: cgutils.alloca_once_value(
        builder, values[0]
    )
