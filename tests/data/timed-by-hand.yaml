# heading
version: 2
unit: h
start: 11 Jan 2027 6:00 # Monday
objective: Tardiness
calendars:
  two shifts: # the usual
    - mon–fri 6:00–22:00 # weekdays
    - Sat 06:00-14:00 # half a day
  nights: Mon-Thu 22:00-6:00
down:
  - 18.01.2027 # holiday
  - [2027/01/20, 2027/01/20] # audit
  - [2027-01-21T08:00, 250.0] # power cut
general:
  - name: Saw
    free: -2.0
    first: [B, A] # promised
    calendar: two shifts
    down: 13 Jan 2027
  - {name: Lathe, calendar: nights, first: C, down: []}
jobs:
  - {name: A, time: 5, due: 12.01.2027, weight: 2.0}
  - name: B
    time: 4
    release: '2027-01-12T10:00' # when the steel comes
  - {name: C, time: 3, due: 30}
