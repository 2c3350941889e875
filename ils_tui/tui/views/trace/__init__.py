"""The Trace view, which steps through a rule's run.

view           the keys, and what they do
panels         the widgets, and how they share the room
cursor         where the user stands in the run, and which job is selected
explanation    what the Why panel says there
player         playing, which steps by the clock
condition_search  running until a condition holds
second_run     another rule in lockstep, or the run before a nudge
nudge          the edit that makes a job a little longer or shorter
"""
