find_package(OpenMP REQUIRED COMPONENTS C)

lm_add_layer(lm_mesher base geometry surface sizing tets delaunay front improve crack driver remesh)
target_include_directories(lm_mesher PUBLIC include)
target_link_libraries(lm_mesher PUBLIC OpenMP::OpenMP_C gmp m)
# Wide vectors pass only between inlined functions, so their calling convention does not matter.
set_source_files_properties(improve/star.c PROPERTIES COMPILE_OPTIONS -Wno-psabi)
