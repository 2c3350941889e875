# One day's orders in a print shop. The shop and all its figures are made up.
#
# The presses differ in what they can print, how fast, and what a change of ink
# costs them. A job's family is its inks: black, four-colour (cmyk) or a spot colour.
version: 2
name: Print shop (made up)
unit: min

general:
  - {name: Offset A, speed: 1.5, last: spot} # yesterday's spot ink is still in it
  - {name: Offset B, last: black}            # two colour units, so no cmyk
  - Digital                                  # no plates, and no spot inks

groups:
  - name: envelopes # they have a press of their own, which prints nothing else
    processor: Jet
    speed: 2
    jobs:
      - {name: Bank C5, time: 240, family: black}
      - {name: Clinic DL, time: 110, family: spot, only: [Jet, Offset B]}
      - {name: Council C4, time: 180, family: black, only: [Jet]} # too thick for the others

jobs:
  # One time, divided by the press's speed. Any of the three may run it, unless `only` says.
  - {name: Forms, time: 70, family: black}
  - {name: Manuals, time: 120, family: black}
  - {name: Letterhead, time: 45, family: spot, only: [Offset A, Offset B]}
  - {name: Labels, time: 60, family: spot, only: [Offset A, Offset B]}
  - {name: Posters, time: 75, family: cmyk, only: [Offset A]} # the only one that takes B1
  # A time for each press that may run it. Digital is slow on long runs.
  - {name: Catalogue, time: {Offset A: 90, Digital: 260}, family: cmyk}
  - {name: Flyers, time: {Offset A: 30, Digital: 65}, family: cmyk}
  - {name: Menus, time: {Offset A: 20, Digital: 25}, family: cmyk}
  - {name: Newsletter, time: {Offset A: 35, Offset B: 50, Digital: 80}, family: black}
  - {name: Tickets, time: {Digital: 40}, family: black} # each has its own number

setup:
  families: # new plates, and a wash-up if the ink changes
    black: {black: 10, cmyk: 25, spot: 35}
    cmyk: {black: 15, cmyk: 20, spot: 35}
    spot: {black: 25, cmyk: 40, spot: 30}
  processors: # these two do not use the table above
    Digital: {constant: 3} # only the paper changes
    Jet:
      constant: 10
      families: {black: {spot: 20}, spot: {black: 15}}
