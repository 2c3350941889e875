version: 2
unit: h
start: 2027-01-04 10:00
general: [{name: Saw, last: oak}, {name: Mill, last: oak, free: 2027-01-04 11:00}]
jobs:
  - {name: B, time: 2, family: ash, due: 5}
  - {name: J4, time: 3}
  - {name: J5, time: 1}
setup: {families: {oak: {ash: 1}}, jobs: {}, processors: {Saw: {families: {oak: {ash: 1}}, jobs: {start: {B: 2}}}}}
plan:
  Saw: [B]
  Mill: [J5, J4]
