add_library(mesher_scene STATIC scene.c)
target_link_libraries(mesher_scene PUBLIC lm_mesher cmocka)
lm_add_tests(mesher_scene)
