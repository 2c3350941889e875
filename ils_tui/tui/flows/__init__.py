"""Flows: exchanges with the user that take several steps, each written as a coroutine."""
