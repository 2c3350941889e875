"""An instance's memory of how its table was read, which is its key `import`.

`stored` reads that key, `recall` uses it for the next table, and `record` works out what it is
afterwards. `entries` splits settings into the parts that are kept or dropped one by one, and
`observations` has what a table shows by itself.
"""
