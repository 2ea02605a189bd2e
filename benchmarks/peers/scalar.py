"""The recurrence as one would first write it in numba: one candidate after another."""

import math

import numba
import numpy as np


@numba.njit(error_model="numpy")
def plain_loop(times, speeds, power, idle_power, slots, orders, gears):
    jobs, machines = times.shape
    depart, fitness = np.zeros((jobs, machines)), np.empty(len(orders))
    for c in range(len(orders)):
        energy = leaves = 0.0
        for k in range(jobs):
            job, leaves = orders[c, k], 0.0
            for i in range(machines):
                gear = gears[c, job, i]
                duration = times[job, i] / speeds[gear]
                free = depart[k - 1, i] if k > 0 else leaves
                leaves = max(leaves, free) + duration
                if k > slots and i + 1 < machines:
                    leaves = max(leaves, depart[k - slots - 1, i + 1])
                depart[k, i] = leaves
                energy += power[gear] * duration + idle_power * (leaves - free - duration)
        fitness[c] = 0.5 * math.log10(leaves) + 0.5 * math.log10(energy)
    return fitness
