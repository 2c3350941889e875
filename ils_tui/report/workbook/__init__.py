"""A schedule as an Excel workbook.

`schedule_workbook` writes the sheets, with the `columns` of a list of jobs and the writer in
`cells`. `changeovers` adds the setters' lists, and `changes` the changes from an earlier plan.
"""
