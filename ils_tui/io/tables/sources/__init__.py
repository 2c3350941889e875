"""The readers of CSV files and workbooks, which give each sheet as a grid of cells.

From a file to its grids:
    books            opens the file, and tells a workbook from text
    delimited        cuts text into a `grid` of `cells`
    extraction       does so for a workbook, in a worker process
    xlsx, xls, ods   read the `contents` of each sheet, with `xlsx_sheet` and `ods_styles`

From a stored value to what the sheet shows:
    format_codes     parses the code of a number format
    number_formats   applies it to a value, with `serial_dates` for dates and durations
    currencies       tells a currency from other text
"""
