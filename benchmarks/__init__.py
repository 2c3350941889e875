"""The scripts behind docs/benchmarks.md.

Run one from the checkout: python -m benchmarks.NAME --help
"""
