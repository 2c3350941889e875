"""The instance file format, which is YAML or JSON. writer/ writes it, and these modules read it.

From text to an Instance:
    events        text to parser events; also finds the position of an error
    tree          events to plain dicts, lists and strings; `commas` checks for decimal commas,
                  and `fast_lists` and `fast_json` spare large files most of the parsing
    reader        that tree to an Instance, with `job_reader`, `setup_reader` and `plan_reader`,
                  which all look at the tree through `tree_values`
    notices       warnings about what is valid but was probably not meant

`schema` describes the same format as a JSON Schema, for editors.
"""
