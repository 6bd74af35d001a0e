"""Problem and plan types, and one Pyomo builder per formulation."""
