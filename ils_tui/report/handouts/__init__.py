"""Handouts: a run as a table to print, and as an exercise with its key.

handout      the model of a handout, which holds plain text only
trace        the handouts of a run: the table, the exercise and the key
statement    the instance and the rule, as an exercise states them
setups       the setups within that statement
markdown     a handout as Markdown
latex        a handout as a LaTeX document
"""
