# conda env create -f environment.yml && conda activate sa-mst && sa-mst lab notebooks
name: sa-mst
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - anywidget>=0.11
  - ipywidgets>=8.1
  - jupyterlab>=4.4
  - matplotlib>=3.9
  - nbconvert>=7.18
  - nbformat>=5.10
  - networkx>=3.4
  - numba>=0.61
  - numpy>=2.0
  - pillow>=10.0
  - pydot>=4.0
  - python-calamine>=0.4
  - scipy>=1.15
  - tqdm>=4.66
  - turbohtml>=1.16
  - voila>=0.5.8
  - nbval>=0.11
  - pip
  - pip:
      - -e .[test]
