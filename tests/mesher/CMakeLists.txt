lm_add_tests(lm_mesher)
