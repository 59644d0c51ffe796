# From the root of a clone: micromamba create --file environment.yml (or conda env create).
name: bbmf
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python>=3.11,<3.14
  - matplotlib-base>=3.9
  - numba>=0.61
  - numpy>=2.0
  - pandas>=2.2
  - scipy>=1.14
  - statsmodels>=0.14
  - pip
  # pyproject.toml brings Snakemake, which conda-forge lacks, and the pure Python libraries.
  - pip:
      - --editable .
