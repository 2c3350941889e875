"""The Textual app.

From the open file to the screen:
    app            the shell: global keys, the palette, and the switching of views
    workspace      the open document and everything computed from it
    views/         what fills the screen, drawn with widgets/; Edit's tables are in edit_tables/
    flows/         exchanges of several steps, such as saving, which ask through dialogs/
    terminal/      the bytes to and from the terminal, signals and hang-ups

Every use of Textual's private parts is in `textual_private`.
"""
