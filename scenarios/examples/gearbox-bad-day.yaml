# The gearbox line as it really runs: times vary, machines fail, people have lunch, and energy has a price.
# The line is invented: its figures are believable, but come from no real plant.
format: 1
name: gearbox-bad-day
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

# A machine's own keys override the defaults below; null turns one off.
machines:
  - {name: Saw, speeds: [1, 1.3], power: [4, 6.5], idle_power: 0.8}
  - {name: Lathe, speeds: [1, 1.2, 1.4], power: [11, 15.5, 21], idle_power: 3, blocked_power: 4}
  - name: Mill
    speeds: [1, 1.15, 1.3, 1.5]
    power: [15, 19.5, 25, 34]
    idle_power: 4.5
    down_power: 1.5
    failures: {mtbf: 240, mttr: 30}
  - name: Grinder
    speeds: [1, 1.25]
    power: [12, 18]
    idle_power: 5
    # Starved for longer than `after`, it drops to `power`. It takes its next batch, then wakes.
    standby: {after: 15, power: 0.5, wake_time: 4, wake_power: 8}
  - {name: Wash, speeds: [1], power: [9], idle_power: 6, failures: null}

# Batches that fit between neighbouring machines: 0 is direct hand-over.
buffers: [2, 1, 0, unlimited]

# Each time keeps its mean, with a standard deviation of 15% of it.
variability: {distribution: lognormal, cv: 0.15}

# The mean processing time between failures, and the mean time to repair.
failures: {mtbf: 600, mttr: 20}

# A break four hours into the run. For one at noon on every day, write {from: "12:00", to: "12:30"}.
stops: [{from: 240, to: 270}]

start: 2026-03-02 06:00
tariff:
  # Per kWh, from each time of day. This can also be the path to an exchange's price file.
  prices: {"00:00": 0.14, "07:00": 0.31, "17:00": 0.38, "20:00": 0.22, "22:00": 0.14}
  # Per kW of the highest quarter-hour mean: one working day's share of the monthly charge.
  peak_charge: 0.6
  # In kg per kWh.
  co2: 0.38
  currency: EUR
