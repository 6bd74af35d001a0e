"""A set of declared fields that is checked once, cannot change, and goes to and from JSON."""

from collections.abc import Mapping
from functools import cache
from typing import TYPE_CHECKING, Annotated, Any

from pydantic import BaseModel, ConfigDict, create_model

from models.errors import InputError
from models.fields.field import Field, Labels


class Record(BaseModel):
    """A field is declared as `name: Annotated[type, Field]`, or by `declaring`."""

    model_config = ConfigDict(frozen=True, arbitrary_types_allowed=True, extra="forbid", defer_build=True)

    @classmethod
    @cache
    def declared(cls) -> dict[str, Field]:
        fields = cls.model_fields.items()
        return {name: note for name, field in fields for note in field.metadata if isinstance(note, Field)}

    @classmethod
    def read_fields(cls, given: Mapping[str, Any], labels: Labels, where: str = "") -> dict[str, Any]:
        def is_given(name: str) -> bool:
            return given.get(name) is not None and given[name] is not False

        values = {}
        for name, field in cls.declared().items():
            if field.needs and is_given(name) and given.get(field.needs) is None:
                raise InputError(
                    f"{where}{name}: needs {field.needs} as well. Add that, or leave {name} out."
                )
            if field.required and given.get(name) is None:
                raise InputError(f"{where}{name}: is missing. Give a number per {' and '.join(field.axes)}.")
            values[name] = field.read(where + name, given.get(name), labels)
        return values

    def has(self, name: str) -> bool:
        """Whether a declared field differs from its default."""
        return not self.declared()[name].is_default(getattr(self, name))

    @property
    def format_version(self) -> int:
        used = (
            field.version_of(getattr(self, name)) for name, field in self.declared().items() if self.has(name)
        )
        return max(used, default=1)

    def given(self) -> dict[str, Any]:
        """The fields that differ from their defaults, as JSON has them."""
        declared, fields = self.declared(), {}
        needed = {field.needs for name, field in declared.items() if field.needs and self.has(name)}
        for name, own in type(self).model_fields.items():
            value = getattr(self, name)
            if name in declared:
                if name in needed or self.has(name):
                    fields[name] = declared[name].plain(value)
            elif value != own.default:
                fields[name] = list(value) if isinstance(value, tuple) else value
        return fields

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and self.given() == other.given()


class OpenRecord(Record):
    """One that gets further fields from the rules, which a type checker cannot see."""

    if TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any: ...


def declaring(base: type[Record], fields: Mapping[str, Field]) -> Any:
    """A subclass with these fields too."""
    annotated: dict[str, Any] = {name: (Annotated[Any, field], ...) for name, field in fields.items()}
    return create_model(f"{base.__name__}WithRules", __base__=base, **annotated)
