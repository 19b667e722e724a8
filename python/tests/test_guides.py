"""Runs the samples that users copy."""

import re

from support import ROOT, need, output_of

need("covertune")
need("gymnasium")


def samples(page):
    return re.findall(r"(?s)```python\n(.*?)```", (ROOT / page).read_text())


def test_the_samples_of_the_guide_run_in_turn(tmp_path):
    need("optuna")
    need("pandas")
    printed = output_of("\n".join(samples("docs/python.md")), cwd=tmp_path).splitlines()
    assert float(printed[0]) > -400
    assert "proven" in printed[1]
    assert "policy_act" in (tmp_path / "policy.c").read_text()


def test_the_readme_has_only_samples_of_the_guide():
    assert {*samples("README.md")} <= {*samples("docs/python.md")}


def test_the_notebook_shows_a_bar_a_summary_and_a_report(tmp_path):
    need("pandas")
    notebook = need("nbformat").read(ROOT / "examples/heater.ipynb", 4)
    need("nbclient").execute(notebook, cwd=tmp_path, timeout=300)
    shown = [each.get("data", {}) for cell in notebook.cells for each in cell.get("outputs", [])]
    assert any("application/vnd.jupyter.widget-view+json" in each for each in shown)
    [result] = [each for each in shown if "<iframe" in each.get("text/html", "")]
    assert re.search(r"(?s)Trained .*Room.* sum\(cost\) <= 25: ", result["text/plain"])
