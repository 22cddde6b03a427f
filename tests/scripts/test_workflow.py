"""The workflow's own shell steps, with a stand-in for GitHub."""

import os
import shutil
import subprocess

import pytest
import yaml

from books import ROOT

pytestmark = pytest.mark.skipif(not (shutil.which("bash") and shutil.which("git")), reason="no bash or git")


def step(job, name, folder, before="", **environment):
    jobs = yaml.safe_load((ROOT / ".github/workflows/book.yml").read_bytes())["jobs"]
    (script,) = [each["run"] for each in jobs[job]["steps"] if each.get("id") == name]
    command = ["bash", "-e", "-c", f"{before}\n{script}"]
    return subprocess.run(command, cwd=folder, env=os.environ | environment, capture_output=True).returncode


@pytest.mark.parametrize(
    ("gh", "code", "output"),
    [
        ("echo https://example.org/", 0, "base_url=https://example.org/\n"),
        ("echo 'gh: Not Found (HTTP 404)' >&2; false", 0, ""),
        ("echo 'gh: Bad Gateway (HTTP 502)' >&2; false", 1, ""),
        ("[ -e asked ] && echo again || { touch asked; false; }", 0, "base_url=again\n"),
    ],
)
def test_only_a_repository_without_pages_passes_without_an_address(tmp_path, gh, code, output):
    (tmp_path / "output").touch()
    stand_ins = f"sleep() {{ :; }}; gh() {{ {gh}; }}"
    assert step("build", "pages", tmp_path, stand_ins, GITHUB_OUTPUT="output") == code
    assert (tmp_path / "output").read_text() == output


def test_the_branch_holds_the_last_build_alone(tmp_path):
    remote = tmp_path / "remote"
    subprocess.run(["git", "init", "--quiet", "--bare", remote], check=True)
    for name in ("old", "new"):
        (tmp_path / name).mkdir()
        (tmp_path / name / f"{name}.ipynb").touch()
        assert step("colab", "push", tmp_path / name, REMOTE=str(remote), GIT_CONFIG_GLOBAL=os.devnull) == 0
    assert subprocess.check_output(["git", "ls-tree", "--name-only", "colab"], cwd=remote) == b"new.ipynb\n"
