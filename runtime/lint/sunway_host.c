/* As kernels.c, for the header of a Sunway's host core. */

#include "tnc/sunway/host.h"
