"""The tables of the Edit view: what their cells show, and which edits their keys make.

`number_lists` reads several numbers in one text. `matrix_shapes` takes a pasted matrix apart, and
`pasted_matrix` turns the parts into changes to cells. `latex_matrix` finds the cells in LaTeX.
"""
