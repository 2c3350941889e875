# Every key of `import`, as version 3 saves them. This file must never change.
version: 3
unit: h
start: 2027-01-11
general: [Saw, Mill]
jobs:
  - {name: A, time: 1, due: 2027-01-13, quantity: 5, info: {Customer: North, Note: by hand}}
import:
  sheet: Week
  processors: Park
  columns: {time: 'Aufwand #2', times: [], weight: ''}
  processor_columns: {name: Asset}
  units: {time: d}
  decimal: comma
  date_order: day-first
  hidden: skip
  where:
    - {column: Status, in: [Open, Released]}
    - {column: Plant, not_in: ['2']}
  untimed: skip
  info: [Client]
  hours_per_day: 8
  day_and_month: keep
  delimiter: semicolon
  encoding: cp1251
  found:
    columns: {name: Order, time: 'Aufwand #2', ordered: Qty, due: Due, status: Status}
    date_order: day-first
    decimal: comma
    info_keys: [Customer]
    other_values: {Status: [Hold]}
