"""The public address of this repository, for the article and the site."""

import os
import re
import subprocess
from pathlib import Path
from urllib.parse import quote

_REMOTE = re.compile(
    r"(?:https://(?:[^/@]+@)?|ssh://git@|git@)([\w-]+(?:\.[\w-]+)+)[:/]([\w.-]+(?:/[\w.-]+)+)/?"
)


def address(root: Path) -> str:
    """From REPOSITORY, from GitHub's own variables, or from git's origin. With none, it is empty.

    Any name and password are dropped, and an origin that is a folder is not an address.
    """
    remote = os.environ.get("REPOSITORY")
    if remote is None and (name := os.environ.get("GITHUB_REPOSITORY")):
        remote = f"{os.environ.get('GITHUB_SERVER_URL', 'https://github.com')}/{name}"
    if remote is None:
        try:
            command = ["git", "remote", "get-url", "origin"]
            remote = subprocess.run(command, cwd=root, capture_output=True, text=True).stdout
        except OSError:
            return ""
    found = _REMOTE.fullmatch(remote.strip())
    return f"https://{found[1]}/{found[2].removesuffix('.git')}" if found else ""


def on_binder(address: str, path: str) -> str:
    """The link that opens one of the repository's files in JupyterLab, on mybinder.org."""
    name = address.removeprefix("https://github.com/")
    source = f"gh/{name}" if name != address else f"git/{quote(address, safe='')}"
    return f"https://mybinder.org/v2/{source}/HEAD?labpath={quote(path, safe='')}"
