version: 3
unit: h
general: [Saw, {name: Mill, speed: 2}]
jobs:
  - {name: A, quantity: 12, done: 3, info: {customer: North, lot: '007'}}  # rush
  - {name: B, time: 9, done: 200/3%, info: {name: 'no'}}
  - {name: C, time: {Saw: 4, Mill: 6}, quantity: 500, done: 12.50%}
setup: {factor: 1/3}
import:
  sheet: Orders
  separator: ' '
  keep: [Customer, Lot]
  columns: {Qty: quantity}
