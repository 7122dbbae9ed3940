import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import trialspec

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=40, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


class Folder:
    """A working folder in which to write a spec and take it as far as a test needs."""

    def write(self, name, content):
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
        return Path(name)

    def load(self, text, **settings):
        return trialspec.load(self.write("spec.trial", text), settings)

    def plan(self, text):
        return self.load(text).study.plans[0]

    def run(self, text):
        return trialspec.run(self.load(text))

    def row(self, text):
        return self.run(text).rows[0]

    def report(self, text):
        return trialspec.render(self.run(text))

    def error(self, text):
        with pytest.raises(trialspec.SpecError) as raised:
            self.run(text)
        return str(raised.value)

    def warnings(self, text):
        return "\n".join(found.message for found in self.run(text).warnings)


@pytest.fixture
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Folder()
