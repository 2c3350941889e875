"""The CP-SAT models, and the provers that solve them.

Importing any module here but `model_choice` needs OR-Tools, which is optional and slow to load.
"""
