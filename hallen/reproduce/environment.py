"""Keep a user's own settings of Python, IPython and Matplotlib out of a notebook's run."""

from pathlib import Path


def neutral_settings(home: str) -> dict[str, str]:
    """Environment variables that point a kernel at `home`, an empty folder."""
    Path(home, "matplotlibrc").touch()
    return {
        "IPYTHONDIR": home,
        "MATPLOTLIBRC": home,
        "MPLBACKEND": "module://matplotlib_inline.backend_inline",
        "PYDEVD_DISABLE_FILE_VALIDATION": "1",  # or older kernels warn of their debugger
        "PYTHONSTARTUP": "",
        "PYTHONWARNINGS": "",
        "_HALLEN_PATIENCE": "inf",  # no line of progress, which would come only on a slow machine
    }
