"""Results as text, JSON, CSV, SVG and workbooks, and the sentences that explain them.

- A schedule: `export` picks the format, which is `schedule_text`, `json_records`, `csv_rows`,
  `charts` or `workbook`. `measure_text` words its measures, and `lower_bound_reasons` says why no
  schedule beats the lower bound. `printed_fields` fits the jobs' `info` into a printed list.
- A run, step by step: `run_excerpt` says which steps are reported, and `trace_export` picks the
  format, which is one of those or `handouts`. `export_paths` names the frames and an exercise's
  key, and `documents` gives such files their checksum.
- A step: `why` gives its reasons, and `rule_variables` a plug-in's variables. `run_difference` says
  where two runs part.
- Practice: `practice_text` has the questions, and says why an answer is wrong.
- Two runs: `diff_report` has the text and the JSON of `diff`.
- The bound check: `verdicts` has the sentences. `check_text` reports one file, and `batch_check`
  many. `proof_sentences` explains the lines of the proofs, and `proof_report` prints them.
- Experiments: `hunt_text`, `study_tables` and `study_svg`.
- Resources and crews: `hold_text` says what a job waits for.
- A change of plan: `plan_change_text` says what a move does, and `change_list` what each processor
  must do differently. `limit_text` words the limits on moves. `what_if_text` and `what_if_records`
  have the text and the JSON of `whatif`.
- A change of jobs: `progress_text` is for `advance`, `job_replacement_text` for `import --into`,
  and `update_text` for `update`.
- An import: `import_summary` has its totals and its arithmetic.

These share the phrases in `words`, the moments and lengths in `readable`, `text_table` and
`latex_text`. `json_records` also has the record of a check.
"""
