/* Runs the suites in a scratch folder. CK_RUN_SUITE=NAME picks one. */
#include <unistd.h>

#include "support.h"

int main(void)
{
    /* Thousands of tiny indexes are each synced, which is quick only in memory. */
    char in_memory[] = "/dev/shm/sufdb-test-XXXXXX";
    char on_disk[] = "/tmp/sufdb-test-XXXXXX";
    const char *scratch = mkdtemp(in_memory) != NULL ? in_memory : mkdtemp(on_disk);
    if (scratch == NULL || chdir(scratch) != 0) {
        perror("cannot make a scratch folder");
        return EXIT_FAILURE;
    }
    Suite *(*const suites[])(void) = {base_suite,    sort_suite,   input_suite,  build_suite,
                                      pattern_suite, tree_suite,   repeat_suite, match_suite,
                                      grep_suite,    change_suite, damage_suite};
    SRunner *runner = srunner_create(NULL);
    for (size_t i = 0; i < COUNT_OF(suites); i++) {
        srunner_add_suite(runner, suites[i]());
    }
    srunner_run_all(runner, CK_ENV);
    const bool passed = srunner_ntests_run(runner) > 0 && srunner_ntests_failed(runner) == 0;
    srunner_free(runner);
    clear_scratch();
    return rmdir(scratch) == 0 && passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
