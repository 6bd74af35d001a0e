"""The rules, as they are found in this folder, and their fields."""

from importlib import import_module
from pathlib import Path
from pkgutil import iter_modules

from models.rules.rule import Rule


def _find_rules() -> tuple[Rule, ...]:
    for module in iter_modules([str(Path(__file__).parent)]):
        import_module(f"models.rules.{module.name}")
    rules = (kind() for kind in Rule.__subclasses__())
    return tuple(sorted(rules, key=lambda rule: (rule.rank, rule.name)))


RULES = _find_rules()
PLANT_FIELDS = {name: field for rule in RULES for name, field in rule.plant_fields.items()}
LINE_FIELDS = {name: field for rule in RULES for name, field in rule.line_fields.items()}
FLOWS = {rule.flow.name: rule for rule in RULES if rule.flow}
