"""The dynamic program for discrete problems, guided by Lagrangian bounds.

Time runs backwards, so that deadlines become release dates (`mirror`). The problem splits into the machine's
path and one small program per item, whose disagreement is priced (`relaxed`, `prices`). Their costs to go
bound the states of a program over units made and machine state (`layers`, `passes`).
"""
