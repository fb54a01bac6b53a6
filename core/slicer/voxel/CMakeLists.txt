find_library(OPENVDB openvdb REQUIRED)
find_package(TBB REQUIRED)
find_package(Imath REQUIRED)

add_library(spinneret_voxel MODULE voxel.cpp)
# The heavy work is compiled into the library already, and optimising the rest would double the time.
target_compile_options(spinneret_voxel PRIVATE -O1)
if(SPINNERET_SANITIZE)
    # oneTBB's hash map, within OpenVDB's headers, casts a flag to a pointer.
    target_compile_options(spinneret_voxel PRIVATE -fno-sanitize=undefined)
endif()
target_link_libraries(spinneret_voxel PRIVATE ${OPENVDB} TBB::tbb Imath::Imath)
# Its symbols must stay visible: OpenVDB's headers share static data with the library.
set_target_properties(spinneret_voxel PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
install(TARGETS spinneret_voxel LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR}/spinneret)
