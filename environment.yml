# All that the executables and the tests need, with no root:
#   conda env create -f environment.yml && conda activate priceq
name: priceq
channels:
  - conda-forge
  - nodefaults
dependencies:
  - cxx-compiler
  - cmake >=3.21
  - ninja
  - pkg-config
  - eigen >=3.4
  - libboost-devel >=1.74
  - cli11
  - nlohmann_json
  - fmt
  - readstat
  - libarchive
  - expat
  - zlib
  - gnuplot
  - catch2
  - python >=3.9
  - numpy
