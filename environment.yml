# conda env create -f environment.yml && conda activate hallen
# While this environment is active, make uses it and builds no .venv.
name: hallen
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.12  # Binder takes its Python from this line, and reads only this form
  - numpy>=1.26
  - scipy>=1.15
  - matplotlib>=3.8
  - papermill>=2.6
  - ipykernel>=6.29
  - jupyter_client>=8.6
  - nbformat>=5.9
  - jupyterlab>=4.2
  - ipywidgets>=8.1
  - pytest>=8.0
  - pytest-xdist>=3.6
  - nbval>=0.11
  - hypothesis>=6.100
  - mpmath>=1.3
  - scikit-rf>=1.4
  - psutil>=5.9
  - ruff>=0.8
  - mypy>=1.13
  - make
  - pip
  - pip:
      - typst>=0.14
      - -e .
