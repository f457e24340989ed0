#include <gensui/gensui.hpp>
#include <iostream>

int main() {
  const gensui::Job job = gensui::Job::load("building.yaml");
  const gensui::Results results = job.run("outputs/building.h5");
  results.write_report("outputs/building.html");
  std::cout << "First period: " << results.numbers("modes/period").at(0) << " s\n";
}
