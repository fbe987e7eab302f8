find_package(OpenMP REQUIRED COMPONENTS C)

lm_add_layer(lm_mesher base geometry surface sizing tets delaunay improve crack driver)
target_include_directories(lm_mesher PUBLIC include)
target_link_libraries(lm_mesher PUBLIC OpenMP::OpenMP_C gmp m)
