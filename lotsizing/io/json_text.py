"""JSON, read strictly and written so that a person can read it."""

import json
from typing import Any

from models.errors import InputError


def parse(text: str) -> Any:
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        cut_off = error.pos >= len(text.rstrip()) or error.msg.startswith("Unterminated")
        fault = "the file ends too early. Is it cut off?" if cut_off else f"{error.msg}."
        raise InputError(f"line {error.lineno}, column {error.colno}: not valid JSON: {fault}") from None
    except RecursionError:
        raise InputError("its brackets nest far deeper than any problem or plan does.") from None
    except InputError:
        raise
    except ValueError:
        raise InputError("holds a number with thousands of digits. Correct it.") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for name, value in pairs:
        if name in fields:
            raise InputError(f"{name}: is given twice. Keep one.")
        fields[name] = value
    return fields


def dump(value: Any) -> str:
    """One line per field, per row of a matrix and per lot."""
    return _layout(value, "") + "\n"


def _layout(value: Any, indent: str) -> str:
    parts = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    if not any(isinstance(part, list | dict) for part in parts):
        return json.dumps(value, ensure_ascii=False, allow_nan=False)
    inner = indent + "  "
    if isinstance(value, dict):
        lines = [f"{inner}{json.dumps(name)}: {_layout(part, inner)}" for name, part in value.items()]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    return "[\n" + ",\n".join(inner + _layout(part, inner) for part in value) + f"\n{indent}]"
