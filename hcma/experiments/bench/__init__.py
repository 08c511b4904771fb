"""Running campaigns, and keeping their results.

Begin with `campaign.py`. A campaign combines graphs (`selection.py`), set-ups (`setup.py`, `grid.py`) and
seeds into jobs (`job.py`). A runner (`runner.py`, `cluster.py`) hands each job to a worker process
(`pool.py`, `worker.py`), which forks, searches, and is measured (`measure.py`). The outcome is a row
(`row.py`) of a results file (`results.py`). A user's own operators travel with the jobs (`operators.py`).
"""
