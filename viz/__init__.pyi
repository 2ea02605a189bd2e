from .plots.buffers import plot_buffers as plot_buffers
from .plots.convergence import plot_convergence as plot_convergence
from .plots.front import plot_front as plot_front
from .plots.gantt import plot_gantt as plot_gantt
from .plots.histogram import plot_histogram as plot_histogram
from .plots.power import plot_power as plot_power
from .replay.page import replay_page as replay_page
