"""The inner loop of the search where it matters when a job runs. It keeps the rules of `kernel`.

There a move changes a load by a few terms. Here it shifts every later job, so a move is first
described, then priced without being made, and made only if it is accepted.
"""
