"""Plug-ins: the rules and bounds that users write.

The decorators in `rules` and `bounds` put them in the `registry`. The dispatching rules and the
bound check look there after their own tables, so this package imports neither.
"""
