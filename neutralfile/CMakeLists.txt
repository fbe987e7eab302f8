find_package(LibXml2 REQUIRED)

lm_add_layer(lm_neutralfile case deck format launch results)
target_link_libraries(lm_neutralfile PUBLIC lm_plugin PRIVATE LibXml2::LibXml2)

add_subdirectory(solver)
