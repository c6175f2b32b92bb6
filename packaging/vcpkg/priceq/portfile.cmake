# An overlay port, which installs the headers of the checkout that holds it:
#   vcpkg install priceq --overlay-ports=packaging/vcpkg
get_filename_component(SOURCE_PATH "${CURRENT_PORT_DIR}/../../.." ABSOLUTE)
set(VCPKG_BUILD_TYPE release)  # Headers are the same in every build type.

vcpkg_cmake_configure(
  SOURCE_PATH "${SOURCE_PATH}"
  DISABLE_PARALLEL_CONFIGURE
  OPTIONS -DPRICEQ_BUILD_EXAMPLES=OFF -DPRICEQ_BUILD_TESTS=OFF -DPRICEQ_INSTALL_COMPILED=OFF
          -DPRICEQ_NATIVE=OFF)
vcpkg_cmake_install()
vcpkg_cmake_config_fixup(CONFIG_PATH share/cmake/priceq)

file(REMOVE_RECURSE "${CURRENT_PACKAGES_DIR}/share/doc")
vcpkg_install_copyright(FILE_LIST "${SOURCE_PATH}/LICENSE")
file(WRITE "${CURRENT_PACKAGES_DIR}/share/${PORT}/usage"
  "find_package(priceq CONFIG REQUIRED)\ntarget_link_libraries(model PRIVATE priceq::priceq)\n")
