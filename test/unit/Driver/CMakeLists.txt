tnc_unit_test(NetworkImportTest NetworkImportTest.cpp LINK TncNetworkImport)
tnc_unit_test(DriverTest CacheTest.cpp CommandLineTest.cpp LINK TncDriver)
