# Every key that concerns the clock.
version: 2
name: Against the clock
unit: h
start: 2027-01-11 06:00
objective: makespan
calendars:
  two shifts: [Mon-Fri 06:00-14:00, Mon-Fri 14:30-22:00, Sat 06:00-14:00]
  nights: [Mon+Wed-Thu 22:00-06:00]
down: [2027-01-18]
general: [{name: Saw, free: 2027-01-11 09:30, calendar: nights, down: [[2027-01-13 08:00, 2027-01-13 12:00]]}, {name: Lathe, first: [A, B]}]
groups:
  - name: wood
    processor: Plane
    free: -2
    first: [J1.1]
    calendar: two shifts
    down:
      - [2.5, 10/3]
      - [2027-01-20, 2027-01-21]
    jobs: [{time: 8, release: 2027-01-12, weight: 0}]
jobs:
  - {name: B, time: 4, release: 2027-01-12 10:00, due: 30}
  - {name: A, time: 5, due: 2027-01-12, weight: 2}
