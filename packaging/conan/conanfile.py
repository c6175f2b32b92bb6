"""The Conan 2 recipe: conan create packaging/conan -s compiler.cppstd=20"""

import re
from pathlib import Path

from conan import ConanFile
from conan.tools.build import check_min_cppstd
from conan.tools.files import copy


class Priceq(ConanFile):  # type: ignore[misc]
    name = "priceq"
    description = "Header-only solvers for five models of how firms set prices"
    license = "MIT"
    package_type = "header-library"
    settings = "os", "arch", "compiler", "build_type"
    no_copy_source = True

    @property
    def project(self) -> Path:
        return Path(self.recipe_folder).parents[1]

    def set_version(self) -> None:
        header = (self.project / "include/priceq/core/version.hpp").read_text()
        self.version = re.findall(r' version = "([\d.]+)"', header)[0]

    def export_sources(self) -> None:
        for pattern in ("include/*", "LICENSE"):
            copy(self, pattern, self.project, self.export_sources_folder)

    def requirements(self) -> None:
        self.requires("eigen/[>=3.4.0]")
        self.requires("boost/[>=1.74.0]")

    def validate(self) -> None:
        check_min_cppstd(self, 20)

    def package_id(self) -> None:
        self.info.clear()

    def package(self) -> None:
        copy(self, "include/*", self.source_folder, self.package_folder)
        copy(self, "LICENSE", self.source_folder, Path(self.package_folder) / "licenses")

    def package_info(self) -> None:
        self.cpp_info.bindirs = self.cpp_info.libdirs = []
        self.cpp_info.requires = ["eigen::eigen", "boost::headers"]
        # Eigen's own threads would make the last digits depend on their number.
        self.cpp_info.defines = ["EIGEN_DONT_PARALLELIZE"]
