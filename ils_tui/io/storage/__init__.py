"""Writing to disk so that neither a failure nor a killed process loses the user's data.

From bytes to a saved file:
    backups       decides whether to keep a copy of what the file holds now
    checksums     tells an export that nobody has changed, which needs no copy
    safe_write    writes the file, in one of these two ways
    temporary     as a new file that is renamed over the old one
    in_place      where that is refused, over the old one while a copy is kept

`recovery` keeps the edits that have not been saved yet.
"""
