# Parts of CHOLMOD are under the GPL, so only this program links it.
find_path(CHOLMOD_INCLUDE_DIR cholmod.h PATH_SUFFIXES suitesparse REQUIRED)
find_library(CHOLMOD_LIBRARY cholmod REQUIRED)
find_library(OPENBLAS_LIBRARY openblas REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.c)
add_executable(lithomesh-solver ${sources})
target_include_directories(lithomesh-solver SYSTEM PRIVATE ${CHOLMOD_INCLUDE_DIR})
# OpenBLAS comes first, so that CHOLMOD calls it whichever BLAS the system prefers.
target_link_libraries(lithomesh-solver PRIVATE lm_neutralfile ${OPENBLAS_LIBRARY} ${CHOLMOD_LIBRARY})
