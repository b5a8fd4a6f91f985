import json
import os
from pathlib import Path

import pytest
from click.testing import CliRunner
from hypothesis import settings

from rookfft_cli.cli.main import cli

ROOT = Path(__file__).resolve().parent.parent

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _own_folder(tmp_path, monkeypatch):
    """Every test runs in an empty folder, with no ROOKFFT_* variable set."""
    monkeypatch.chdir(tmp_path)
    for name in [name for name in os.environ if name.startswith("ROOKFFT_")]:
        monkeypatch.delenv(name)


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def elections():
    """The folder of real elections, which is not part of the project."""
    folder = ROOT.parent / "shared" / "elections"
    if not folder.is_dir():
        pytest.skip("../shared/elections is absent")
    return folder


@pytest.fixture
def run():
    """Run the command line in this process, and insist on its exit status."""

    def invoke(*arguments, stdin=None, status=0, env=None):
        words = [str(argument) for argument in arguments]
        result = CliRunner().invoke(cli, words, input=stdin, env=env, catch_exceptions=False)
        assert result.exit_code == status, result.stderr
        return result

    return invoke


@pytest.fixture(scope="session")
def sample():
    return ROOT / "sample_data" / "ballots.csv"


@pytest.fixture(scope="session")
def expected(elections):
    """Energies computed in integer arithmetic from characters, outside this project."""
    return json.loads((elections / "expected.json").read_text())
