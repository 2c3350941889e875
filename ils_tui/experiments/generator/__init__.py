"""The generator of random instances.

A seed gives the same instance in every release, so the calls to the random generator must keep
their order. A new feature draws last, and only if the shape asks for it.
"""
