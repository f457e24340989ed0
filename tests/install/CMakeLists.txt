# A user's project, built against the installed library by scripts/check-install.
cmake_minimum_required(VERSION 3.22)
project(main_job CXX)

find_package(gensui 1 REQUIRED)
add_executable(main_job main_job.cpp)
target_link_libraries(main_job PRIVATE gensui::gensui)
