import json

import pytest

from hallen.cli.main import main


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    """Run `hallen` in this process, in an empty folder. It gives the text, or the JSON."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        monkeypatch.setattr("sys.argv", ["hallen", *map(str, arguments)])
        try:
            status = main()
        except SystemExit as stop:
            status = stop.code
        if status:
            return f"refused: {capsys.readouterr().err}"
        out = capsys.readouterr().out
        return json.loads(out) if "--json" in arguments else out

    return run
