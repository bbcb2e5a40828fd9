import pytest

from popdyn_course.cli import launch


@pytest.fixture
def opened(monkeypatch, tmp_path):
    """The folder, first page and flags with which JupyterLab would have been started."""
    calls = []

    def open_lab(folder, settings, flags):
        calls.append((folder.name, settings["LabApp.default_url"], flags))

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(launch, "open_lab", open_lab)
    return calls
