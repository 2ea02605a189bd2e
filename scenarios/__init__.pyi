from .checks.timetables import read_timetable as read_timetable
from .claims import check_scenario as check_scenario
from .document.writer import save as save
from .loading import load as load
from .scenario import Scenario as Scenario
from .studies.study import run_study as run_study
