name: dacnb
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.12
  - charset-normalizer=3
  - filelock>=3.30
  - ipykernel=7.4
  - jinja2
  - joblib=1.6
  - jupyterlab=4.6
  - lazy-loader
  - matplotlib-base=3.11
  - numba=0.68
  - numpy=2.5
  - pandas=3
  - papermill=2.7
  - pillow=12.3
  - pip
  - platformdirs=4.13
  - psutil=7.2
  - pylatexenc
  - pyyaml=6.0
  - scipy=1.18
  - tabulate
  - tqdm=4.70
  - pip:
      - --editable .
