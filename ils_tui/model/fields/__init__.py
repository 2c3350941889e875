"""The fields of jobs, groups, processors and the instance, each declared once.

Reading, saving, editing, importing, the schema and the exports all follow `declarations`.
"""
