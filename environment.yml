# From the checkout: conda env create -f environment.yml && conda activate community-explorer
name: community-explorer
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - jupyterlab>=4.2
  - ipykernel>=6.29,!=7.0.0
  - ipywidgets>=8.1
  - numba>=0.61
  - numpy>=2.0
  - pandas>=2.2
  - pyarrow>=17
  - scikit-learn>=1.5
  - scipy>=1.13
  - pip
  - pip:
      - -e .[test]  # the rest, with the versions in pyproject.toml
