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
  columns: {time: 'Aufwand #2', weight: ''}
  processor_columns: {name: Asset}
  units: {time: d}
  decimal: comma
  first_in_dates: day
  hidden: skip
  where: ['Status=Open,Released', 'Plant!=2']
  untimed: skip
  info: Client
  hours_per_day: '8'
  stored_dates: right
  delimiter: semicolon
  encoding: cp1251
  found_columns: {name: Order, due: Due, status: Status}
  found: {first_in_dates: day, decimal: comma}
  left_out: ['Status=Hold']
  from_table: [quantity, info.Customer]
