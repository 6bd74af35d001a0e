"""Fields, rules, the problem and plan types, and one Pyomo builder per formulation."""
