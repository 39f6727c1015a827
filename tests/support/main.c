#include "testing.h"

#include <stdlib.h>

int main(int count, char **arguments)
{
    Suite *suite = suite_create(count > 0 ? arguments[0] : "tests");
    TCase *tests = tcase_create("all");

    /* Only a guard against a hang: no test's result depends on real time. */
    tcase_set_timeout(tests, 120);
    add_tests(tests);
    suite_add_tcase(suite, tests);

    /* Room for two long frames that differ. More would slow every passing assertion. */
    check_set_max_msg_size(8192);
    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_ENV);
    const bool passed = srunner_ntests_run(runner) > 0 && srunner_ntests_failed(runner) == 0;
    srunner_free(runner);
    return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
