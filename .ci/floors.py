"""Print the oldest versions that pyproject.toml allows, as pip constraints."""

import re
import tomllib
from pathlib import Path

project = tomllib.loads(Path("pyproject.toml").read_text(encoding="utf-8"))["project"]
extras = project["optional-dependencies"]
for requirement in (*project["dependencies"], *extras["peers"], *extras["cluster"]):
    name, floor = re.split(">=|,", requirement)[:2]
    print(f"{name}=={floor}")
