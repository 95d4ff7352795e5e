# After creating it, run: pip install --no-deps --no-build-isolation --editable .
name: optima
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.11
  - pip
  - pip:
      - --requirement locks/book.lock
