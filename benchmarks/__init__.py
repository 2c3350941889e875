"""Measurements. Run from the checkout: python -m benchmarks.NAME --help"""
