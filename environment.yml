name: dacnb
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.12
  - ipykernel
  - ipywidgets
  - joblib
  - jupyterlab
  - matplotlib-base
  - numba
  - numpy
  - papermill
  - pillow
  - pip
  - platformdirs
  - psutil
  - pyyaml
  - scipy
  - tqdm
  - pip:
      - --editable .
