#include "cli/cli.hpp"

int main(int argc, char** argv) { return gensui::cli::run(argc, argv); }
