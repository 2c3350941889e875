"""Input and output: instance files, tables of jobs, and writing safely to disk.

From bytes to an Instance:
    source          reads a file and decodes it, with encoding_detection for legacy encodings
    vallada_ruiz    translates a benchmark file into the text of an instance file
    yaml/           reads that text as an Instance
    python_values   gives the same reader dicts and arrays in place of text
    tables/         imports jobs from CSV files and workbooks

From an edited Draft to a saved file:
    yaml/writer/    makes the text, and keeps the comments of the file that was opened
    storage/        puts the bytes on disk, and keeps backups and recovery files

Both ways are joined by `api` for the library, by `document` for the app, and by `rewrite` for
commands that change a file. `paths`, `extensions` and `bundled` answer questions about file names.
`plugin_files` reads plug-ins from disk.
"""
