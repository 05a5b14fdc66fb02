from tests.support import ROOT

READINGS = ROOT / "configs/examples/readings.csv"


def test_shell_completion(shell, monkeypatch):
    for name, value in {
        "_MAIN_COMPLETE": "bash_complete",
        "COMP_WORDS": "main sim-min --max",
        "COMP_CWORD": "2",
    }.items():
        monkeypatch.setenv(name, value)
    assert shell().stdout.strip() == "plain,--maximum"
