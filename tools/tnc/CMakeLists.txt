add_executable(tnc tnc.cpp)
target_link_libraries(tnc PRIVATE TncDriver tnc-warnings)
