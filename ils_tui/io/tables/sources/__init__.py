"""The readers of CSV files and workbooks, which give each sheet as a grid of cells.

From a file to its grids:
    books            opens the file, and tells a workbook from text
    delimited        cuts text into a `grid` of `cells`
    extraction       does so for a workbook, in a worker process, with python-calamine
    xlsx, xls, ods   read the `extras` that python-calamine leaves out, such as number formats
    ods_styles       looks up the styles of an .ods file
"""
