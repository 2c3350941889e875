"""The widgets, which draw and send messages, and compute no schedule.

`lines` has `Lines`, the base of every widget here but the inputs in `text_input`. Some modules have
no widget, and only make the lines that a widget or a view shows.

- Shared: `bars` has the top and bottom lines, and `verdict_lines` the bound check in short.
- The Gantt chart: `chart` is the widget. It draws its title and axis with `chart_edges`, and each
  processor with `chart_row`, whose bars come from `lane_painter`. `time_window` maps time to cells.
  `hold_rows` has the rows of the crews and the resources.
- Trace: `trace_panels` has its lists of jobs, `paper_panel` the five steps with their `variables`,
  and `bound_check_panel` the verdicts. Practice shares its `variables_row`. `lazy_panels` mounts
  a panel when it is first shown.
- Edit: `grid`, with `table_tabs` above it, and `edit_effect`.
- Bounds: `proof_walk` has the lines of a proof.
- Plan: `queue_cards`, `plan_measures`, and `plan_challenge` for beating the rule.
- Plan and Compare: `late_list`. Plan's dialogs share `measure_table`, and `trial_bar` shows that
  a trial is open.
- The search's progress: `gap_chart`.
"""
