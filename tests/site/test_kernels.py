import os

import pytest
from nbformat.v4 import new_notebook

from books import code
from brics_site import kernels
from brics_site.kernels import NotebookError, Runs

# Each waits for the other's file, so both finish only if they run at the same time.
MEET = """
import os, time, joblib
open({mine!r}, "w").close()
while not os.path.exists({other!r}):
    time.sleep(0.05)
print(joblib.effective_n_jobs(-1), os.environ["OPENBLAS_NUM_THREADS"], end="")
"""


def test_notebooks_run_side_by_side_on_a_core_each_and_quietly(tmp_path, monkeypatch, capfd):
    monkeypatch.setattr(kernels, "cpu_count", lambda: 2)
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "8")
    notebooks = {
        tmp_path / f"{mine}.ipynb": new_notebook(cells=[code(MEET.format(mine=mine, other=other))])
        for mine, other in ("ab", "ba")
    }
    told = []
    with Runs(notebooks, timeout=120, tell=told.append) as runs:
        assert [runs.result(path).cells[0].outputs[0].text for path in notebooks] == ["1 1", "1 1"]
    assert sorted(told[:2]) == [f"{path}: Executing notebook" for path in notebooks]
    assert os.name != "posix" or capfd.readouterr().err == ""


@pytest.mark.parametrize(
    ("source", "timeout"), [("import os; os._exit(1)", 120), ("import time; time.sleep(60)", 1)]
)
def test_a_cell_that_never_ends_is_named(tmp_path, source, timeout):
    with (
        Runs({tmp_path / "a.ipynb": new_notebook(cells=[code(source)])}, timeout) as runs,
        pytest.raises(NotebookError, match="cell 1 did not finish"),
    ):
        runs.result(tmp_path / "a.ipynb")
