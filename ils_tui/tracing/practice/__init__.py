"""Practice, in which a student makes the algorithm's choices and is told of any mistake.

answers        reads a processor, a job or a time from what was typed
mistakes       judges an answer, and finds what kind of mistake it is
quiz           the question that is open, and the score
"""
