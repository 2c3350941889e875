"""The tools for studying a rule's run, which the app and the commands share.

paper_state    the paper's five steps, and its variables after any of them
difference     the first assignment at which two runs differ
conditions/    conditions on an assignment, and the search for one that holds
practice/      questions about a run, and the judging of their answers
"""
