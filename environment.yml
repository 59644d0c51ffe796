# From the root of a clone: micromamba create --file environment.yml (or conda env create).
name: bbmf
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python>=3.11,<3.15
  - matplotlib-base>=3.9
  - numba>=0.64,<0.69
  - numpy>=2.4.5
  - pandas>=2.3.3
  - scipy>=1.15
  - statsmodels>=0.14.2
  - pip
  # pyproject.toml brings Snakemake, which conda-forge lacks, and the pure Python libraries.
  - pip:
      - --editable .
