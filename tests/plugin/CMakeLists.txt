add_library(plugin_fixture STATIC fixture.c)
target_link_libraries(plugin_fixture PUBLIC lm_plugin)
lm_add_tests(plugin_fixture)
