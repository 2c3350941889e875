"""The scheduling model: an instance, its schedules and their measures. It is immutable and exact.

An `Instance` is made of the records in `parts`. `scaling` turns it into an `IntegerInstance`, on
which the algorithms work. `PartialSchedule.place` places one job, and gives a `Step`. A `Schedule`
is all the steps, and `measures` and `objectives` judge it.

Time is counted in three ways. Files and results use *units*, as fractions. `IntegerInstance` uses
whole *ticks*, and a processor's steps use its *own ticks*, which are finer. The module
`integer_instance` explains both.
"""
