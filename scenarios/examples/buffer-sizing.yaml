# What each added buffer slot buys on the gearbox line, with the schedule planned anew for each layout.
# The line is invented: its figures are believable, but come from no real plant.
format: 1
name: buffer-sizing

# With units, energy is reported in kWh.
units: {time: min, power: kW}

# Each batch's time on each machine at speed 1. This can also be the path to a CSV file or workbook.
jobs:
  #          Saw Lathe Mill Grinder Wash
  Housing:   [14,  22,  58,   16,   18]
  Cover:     [ 9,  15,  34,   10,   14]
  Shaft:     [21,  48,  17,   41,   12]
  Layshaft:  [18,  42,  26,   37,   12]
  Pinion:    [12,  24,  44,   33,   10]
  Ring gear: [30,  39,  62,   46,   20]
  Sun gear:  [11,  19,  38,   29,   10]
  Planet:    [26,  31,  52,   44,   16]
  Carrier:   [16,  36,  47,   12,   22]
  Flange:    [24,  33,  19,   14,   15]
  Hub:       [19,  45,  23,   21,   13]
  Spacer:    [28,  17,   9,   25,   17]

# In the order of the line. Each gear has a speed and a power; idle power is drawn while blocked or starved.
machines:
  - {name: Saw, speeds: [1, 1.3], power: [4, 6.5], idle_power: 0.8}
  - {name: Lathe, speeds: [1, 1.2, 1.4], power: [11, 15.5, 21], idle_power: 3}
  - {name: Mill, speeds: [1, 1.15, 1.3, 1.5], power: [15, 19.5, 25, 34], idle_power: 4.5}
  - {name: Grinder, speeds: [1, 1.25], power: [12, 18], idle_power: 5}
  - {name: Wash, speeds: [1], power: [9], idle_power: 6}

# The study starts from direct hand-over everywhere.
buffers: 0

solver: {algorithm: idoa+, iterations: 15}

study:
  cases:
    Slots in every gap:
      vary: {buffers: [0, 1, 2, 3, unlimited]}
    # Where does a single slot do most?
    no slot: {}
    one before Lathe: {buffers.1: 1}
    one before Mill: {buffers.2: 1}
    one before Grinder: {buffers.3: 1}
    one before Wash: {buffers.4: 1}
  runs: 10
  seed: 1
