find_package(ZLIB REQUIRED)

lm_add_layer(lm_plugin io objects formats tessellator remesh)
target_link_libraries(lm_plugin PUBLIC lm_mesher ZLIB::ZLIB)
target_compile_definitions(lm_plugin PRIVATE ZLIB_CONST)
