/* The one source file of libyukawa.a. */
#define YUKAWA_IMPLEMENTATION
#include "yukawa.h"
