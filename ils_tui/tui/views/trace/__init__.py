"""The Trace view, which steps through a rule's run.

view              the keys, and what they do
cursor            where the user stands in the run, and which job is selected
runs              which runs are shown
panels            the widgets, and how they share the room
charts            what the two charts show
panel_text        what the other panels say
explanation       the reasons for a position in the run
player            playing, which steps by the clock

These are imported only when a key needs them, which keeps the start quick:

condition_search  running until a condition holds
second_run        a run to compare with, such as another rule's in lockstep
nudge             making a job a little longer or shorter, and the run from before
"""
