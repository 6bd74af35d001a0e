"""One check for each file of `models.rules`, under the same name, and worked out from the fields alone.

Each has `check(plan)`, which prices the rule and lists where it is broken. It is called for every plan. A rule
that allows what the basic problem does not also has `allow(plan)`, which comes before all checks.
"""
