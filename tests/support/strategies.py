"""Lines that are full of ties, zeros, decimals and mixed buffers."""

from hypothesis import strategies as st

from twin import Line, Machine, Schedule

TIMES = st.one_of(st.integers(0, 3), st.sampled_from([0, 0.1, 0.2, 0.3, 2.5, 7.75]), st.integers(1, 99))
BUFFERS = st.sampled_from([0, 0, 1, 1, 2, 3, 7, None])


def exactly(count, elements):
    return st.lists(elements, min_size=count, max_size=count)


@st.composite
def machines(draw, name):
    speeds = draw(st.lists(st.sampled_from([0.5, 1, 1.2, 1.4, 2]), min_size=1, max_size=4))
    power = draw(exactly(len(speeds), st.sampled_from([0, 1, 4, 5.76, 19])))
    return Machine(name, speeds, power, draw(st.sampled_from([0, 0.3, 1, 6])))


@st.composite
def lines(draw, most_jobs=9, most_machines=5):
    jobs, count = draw(st.integers(1, most_jobs)), draw(st.integers(1, most_machines))
    return Line(
        draw(exactly(jobs, exactly(count, TIMES))),
        machines=[draw(machines(f"M{i + 1}")) for i in range(count)],
        buffers=draw(exactly(count - 1, BUFFERS)),
    )


@st.composite
def schedules(draw, line):
    gears = [[draw(st.integers(0, len(machine.speeds) - 1)) for machine in line.machines] for _ in line.jobs]
    return Schedule(draw(st.permutations(range(len(line.jobs)))), gears)


@st.composite
def scheduled_lines(draw, **sizes):
    line = draw(lines(**sizes))
    return line, draw(schedules(line))
