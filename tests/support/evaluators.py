"""Evaluators as users write them: a right one, and one for each way to go wrong.

It needs nothing but the standard library. Run as a program, it speaks the protocol for the function named.
"""

import json
import sys


def formula(case, *, lag=1, by_position=False, on_at_0=False, on_to_end=False, bill_blocked=True):
    order, machines = case["order"], len(case["speeds"])
    depart = [[0] * machines for _ in order]
    energy = 0
    for k, job in enumerate(order):
        for i, slots in enumerate([*case["buffers"], None]):
            gear = case["gears"][k if by_position else job][i]
            duration = case["times"][job][i] / case["speeds"][i][gear]
            free = depart[k - 1][i] if k else 0
            start = max(free, depart[k][i - 1] if i else 0)
            depart[k][i] = finish = start + duration
            if slots is not None and k - slots - lag >= 0:
                depart[k][i] = max(finish, depart[k - slots - lag][i + 1])
            idle = (start - free if k or on_at_0 else 0) + (depart[k][i] - finish if bill_blocked else 0)
            energy += case["power"][i][gear] * duration + case["idle_power"][i] * idle
    makespan = depart[-1][-1]
    if on_to_end:
        energy += sum(power * (makespan - last) for power, last in zip(case["idle_power"], depart[-1], strict=True))
    return {"makespan": makespan, "energy": energy, "departures": depart}


def right(case):
    return formula(case)


def one_slot_more(case):
    return formula(case, lag=2)


def one_slot_fewer(case):
    return formula(case, lag=0)


def one_slot_fewer_but_not_below_0(case):
    return formula(case | {"buffers": [slots and slots - 1 for slots in case["buffers"]]})


def never_blocks(case):
    return formula(case, lag=10**9)


def gears_by_position(case):
    return formula(case, by_position=True)


def on_at_0(case):
    return formula(case, on_at_0=True)


def on_to_end(case):
    return formula(case, on_to_end=True)


def always_on(case):
    return formula(case, on_at_0=True, on_to_end=True)


def blocked_for_free(case):
    return formula(case, bill_blocked=False)


def durations(case):
    return [
        [time / speeds[gear] for time, speeds, gear in zip(times, case["speeds"], gears, strict=True)]
        for times, gears in ((case["times"][job], case["gears"][job]) for job in case["order"])
    ]


def answer(case, depart):
    """The energy as the model's formula has it, from whatever departures."""
    p, energy = durations(case), 0
    for k, job in enumerate(case["order"]):
        for i, gear in enumerate(case["gears"][job]):
            energy += case["power"][i][gear] * p[k][i]
            energy += case["idle_power"][i] * (depart[k][i] - depart[k - 1][i] - p[k][i]) if k else 0
    return {"makespan": depart[-1][-1], "energy": energy, "departures": depart}


def no_wait(case):
    """The textbook form: each job is released after the least delay that lets it run straight through."""
    depart = []
    for row in durations(case):
        release = max(depart[-1][i] - sum(row[:i]) for i in range(len(row))) if depart else 0
        depart.append([release + sum(row[: i + 1]) for i in range(len(row))])
    return answer(case, depart)


def no_wait_without_buffers(case):
    return no_wait(case) if set(case["buffers"]) == {0} else right(case)


def no_wait_at_each_hand_over(case):
    """Raises a job's starts until it waits in no gap without slots."""
    depart, buffers = [], [*case["buffers"], None]
    for k, row in enumerate(durations(case)):
        start = list(depart[-1]) if depart else [0] * len(row)
        for _ in range(len(row) + 1):
            leave = []
            for i, slots in enumerate(buffers):
                start[i] = max(start[i], leave[-1] if i else 0, start[i + 1] - row[i] if slots == 0 else 0)
                room = depart[k - slots - 1][i + 1] if slots is not None and k > slots else 0
                leave.append(max(start[i] + row[i], room))
        depart.append(leave)
    return answer(case, depart)


def equation_1(case, middle_blocks=True):
    p = durations(case)
    n, m = len(p), len(p[0])
    slots = [n if size is None else size for size in case["buffers"]]
    c = [[0] * m for _ in range(n)]
    for k in range(n):
        for j in range(m):
            if k == 0:
                c[k][j] = sum(p[0][: j + 1])
            elif j == m - 1:
                c[k][j] = max(c[k - 1][j], c[k][j - 1]) + p[k][j]
            elif j == 0 and k <= slots[0]:
                c[k][j] = c[k - 1][0] + p[k - 1][0]
            elif j == 0:
                c[k][j] = max(c[k - 1][0] + p[k][0], c[k - slots[0] - 1][1])
            else:
                room = c[k - slots[j] - 1][j + 1] if middle_blocks and k > slots[j] else 0
                c[k][j] = max(max(c[k - 1][j], c[k][j - 1]) + p[k][j], room)
    return answer(case, c)


def equation_1_with_line_5_throughout(case):
    return equation_1(case, middle_blocks=False)


CAUSES = {
    one_slot_more: "buffers off by one",
    one_slot_fewer: "buffers off by one",
    one_slot_fewer_but_not_below_0: "buffers off by one",
    never_blocks: "blocking ignored",
    no_wait: "no-wait in place of blocking",
    no_wait_without_buffers: "no-wait in place of blocking",
    no_wait_at_each_hand_over: "no-wait in place of blocking",
    gears_by_position: "gears by position",
    on_at_0: "idle counted from time 0",
    on_to_end: "idle counted up to the makespan",
    always_on: "idle counted from time 0 and up to the makespan",
    blocked_for_free: "blocked time unbilled",
    equation_1: "the paper's equation 1 as printed",
    equation_1_with_line_5_throughout: "the paper's equation 1 as printed",
}

if __name__ == "__main__":
    for line in sys.stdin:
        print(json.dumps(globals()[sys.argv[1]](json.loads(line))), flush=True)
