"""The examples in the README and in docs/ run, and show what the product really prints."""

import os
import re
import shutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(language):
    return [
        pytest.param(block, id=f"{page.name}-{number}")
        for page in PAGES
        for number, block in enumerate(
            re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S), 1
        )
    ]


def run_in(folder, command):
    shutil.copytree(ROOT / "examples", folder / "examples")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment = os.environ | {"PATH": path, "COLUMNS": "100"}
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)


@pytest.mark.parametrize("block", blocks("python"))
def test_python_examples_run(block, tmp_path):
    (tmp_path / "example.py").write_text(block, "utf-8")
    done = run_in(tmp_path, [sys.executable, "example.py"])
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("block", blocks("console"))
def test_console_examples_show_real_output(block, tmp_path):
    lines = block.splitlines()
    script = "\n".join(line[2:] for line in lines if line.startswith("$ "))
    done = run_in(tmp_path, ["sh", "-c", script])
    shown = (line for line in lines if not line.startswith("$ "))
    pattern = "".join("(?:.*\n)*" if line == "..." else re.escape(f"{line}\n") for line in shown)
    assert re.fullmatch(pattern, done.stdout), done.stdout + done.stderr
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#\s]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text("utf-8")
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in readme] == []


def test_the_listed_public_surface_is_the_exported_one():
    section = (ROOT / "docs/library.md").read_text("utf-8").partition("## The public surface")[2]
    rows = re.findall(r"^\| `([\w.]+)` \| (.*) \|$", section, re.M)
    assert len(rows) > 5
    for name, listed in rows:
        module, names = import_module(name), set(re.findall(r"`(\w+)`", listed))
        assert names == set(getattr(module, "__all__", names))
        assert all(hasattr(module, public) for public in names)
