import shutil

import pytest

from tests.audit.folders import make_experiment


@pytest.fixture(scope="session")
def made_once(tmp_path_factory):
    project = tmp_path_factory.mktemp("project")
    make_experiment(project)
    return project


@pytest.fixture
def folder(made_once, tmp_path, monkeypatch):
    """A result folder as a referee gets it: beside its config's files, with nothing that resumes it."""
    shutil.copytree(made_once, tmp_path / "project", ignore=shutil.ignore_patterns("work"))
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("FTFVS_SOURCES", str(tmp_path / "cache"))
    return tmp_path / "project" / "out"
