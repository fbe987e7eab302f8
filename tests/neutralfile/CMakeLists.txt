add_library(lm_analysis_fixtures STATIC fixtures.c blocks.c)
target_link_libraries(lm_analysis_fixtures PUBLIC lm_neutralfile cmocka)
target_compile_definitions(lm_analysis_fixtures PUBLIC LM_SOLVER="$<TARGET_FILE:lithomesh-solver>")
add_dependencies(lm_analysis_fixtures lithomesh-solver)

lm_add_tests(lm_analysis_fixtures)
