"""Conversations with the user that take several steps, written as coroutines."""
