//===- tnc.cpp - The compiler's entry point -------------------------------===//

#include "tnc/Driver/Driver.h"

int main(int argc, char **argv) { return tnc::driverMain(argc, argv); }
