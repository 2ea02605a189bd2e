"""What `validate` needs beside the twin: our own evaluators, a user's function, and timetable files."""
