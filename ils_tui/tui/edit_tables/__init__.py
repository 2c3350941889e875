"""The tables of the Edit view: what their cells show, and which edits their keys make.

`records` is the base of the tables whose rows go by name: `products` and `resources`. `choices` has
the lists from which some cells are picked, and `job_descriptions` the sentences of Jobs.

`number_lists` reads several numbers in one text. `matrix_shapes` takes a pasted matrix apart, and
`pasted_matrix` turns the parts into changes to cells. `latex_matrix` finds the cells in LaTeX.
"""
