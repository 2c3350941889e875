"""The command line: its entry point, its commands, and the steps that they share.

`main` picks a module of `commands`, runs it, and turns a failure into a message and a status. A
bug goes to `bug_reports`. A command takes these steps:

- It declares its flags with `options`, and those of random instances with `shape_options`.
  `import_flags` says which of those of `import` have no effect.
- It checks its files with `file_checks`, and reads its instance with `instance_files`.
- It does its work. The longer parts are in `search`, `parallel_check`, `import_into`,
  `import_prompt`, `what_if_changes` and `excerpts`. With `stop_signals`, a signal does not lose
  the result.
- It writes its result with `output`, or a run's steps with `trace_output`. Notices and progress
  go to stderr through `console`.

To add a command, see `commands.registry`.
"""
