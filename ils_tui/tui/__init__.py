"""The Textual app.

From the open file to the screen:
    app            the shell: global keys, the palette, and the switching of views
    workspace      the open document and everything computed from it
    views/         what fills the screen, drawn with widgets/; Edit's tables are in edit_tables/
    flows/         exchanges of several steps, such as saving, which ask through dialogs/
    terminal/      the bytes to and from the terminal, signals and hang-ups

The other modules serve those:

- The workspace runs the rule with `rule_trace` and the solver with `search`, in the threads of
  `background`. A slow rule's steps arrive through `trace_stream`. It keeps results in
  `schedule_store`, `measure_snapshot` and `gap_history`.
- `objective_comparison` runs a search for each objective, and `trade_search` one for each limit
  on the moves.
- The app starts from `settings`. `broken_file` stands for a file that cannot be read,
  `plugin_watch` reloads plug-ins, `rule_version` tells their old rules from the new, and
  `guarded_app` ends the app after a bug.
- Keys pass through `type_ahead`. `unusable_input` answers those that do nothing, and `help` lists
  those that do something. `audience` says which of them are listed for the open file.
- Drawing uses `line` for styled text, `look` for colours and glyphs, and `frame_pacer` for motion.

Every use of Textual's private parts is in `textual_private`.
"""
