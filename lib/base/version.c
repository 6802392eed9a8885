#include "config.h"
#include "sufdb.h"

const char *sufdb_version(void)
{
    return PACKAGE_VERSION;
}
