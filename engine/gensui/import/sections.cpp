#include "gensui/import/sections.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace gensui::opensees {
namespace {

ElasticSection read_elastic_section(Command in, int dimensions) {
  ElasticSection section{in.number(), in.number(), in.number()};
  if (dimensions == 3) section.iy = in.number();
  section.g = in.number_or(0);
  if (dimensions == 3) section.j = in.number();
  section.ay = in.number_or(0) * section.a;
  section.az = in.number_or(0) * section.a;
  in.finish();
  return section;
}

/// Its materials give rigidities such as EA, so E and G are 1 unless it adds them to a section.
ElasticSection read_aggregator(Command in, const Domain& domain) {
  const auto require = [&](bool is_so, const char* what) {
    if (!is_so) in.refuse(fmt::format("'{}' is not supported with {}", in.title(), what));
  };
  std::vector<std::pair<std::string, double>> rigidities;
  while (in.has_number()) {
    const auto modulus = elastic_modulus(domain.definition("uniaxialMaterial", in.integer(), in));
    require(modulus > 0, "a material that is not linear elastic");
    rigidities.emplace_back(in.text(), modulus.value_or(0));
  }
  ElasticSection s{.e = 1};
  if (in.takes({"-section"})) {
    const Command inner = domain.definition("section", in.integer(), in);
    require(inner.words[0] == "Elastic", "a section that is not Elastic");
    s = read_elastic_section(inner, domain.dimensions);
  }
  in.finish();
  if (s.g == 0) s.g = 1;
  const std::map<std::string, double*> properties{{"P", &s.a}, {"Mz", &s.iz}, {"My", &s.iy},
                                                  {"T", &s.j}, {"Vy", &s.ay}, {"Vz", &s.az}};
  for (const auto& [code, rigidity] : rigidities) {
    require(properties.contains(code) && *properties.at(code) == 0, "a repeated or unknown force");
    *properties.at(code) = rigidity / (code[0] == 'P' || code[0] == 'M' ? s.e : s.g);
  }
  return s;
}

}  // namespace

std::optional<double> elastic_modulus(Command material) {
  if (material.words[0] != "Elastic") return std::nullopt;
  const double modulus = material.number();
  if (material.number_or(0) != 0 || material.number_or(modulus) != modulus) return std::nullopt;
  return modulus;
}

ElasticSection read_section(const Command& in, const Domain& domain) {
  if (in.words[0] == "Aggregator") return read_aggregator(in, domain);
  if (in.words[0] != "Elastic") in.refuse(fmt::format("'{}' is not supported", in.title()));
  return read_elastic_section(in, domain.dimensions);
}

Transformation read_transformation(Command in, int dimensions) {
  static const std::map<std::string, std::string> geometries{{"Linear", "linear"},
                                                             {"PDelta", "p_delta"},
                                                             {"LinearWithPDelta", "p_delta"},
                                                             {"Corotational", "corotational"}};
  const auto found = geometries.find(in.words[0]);
  if (found == geometries.end()) in.refuse(fmt::format("'{}' is not supported", in.title()));
  Transformation result{found->second};
  const std::vector<double> vector = in.numbers();
  if (dimensions == 3 && vector.size() < 3)
    in.refuse("this transformation has no vecxz", "check the command");
  if (dimensions == 3) std::copy_n(vector.begin(), 3, result.in_xz.begin());
  if (in.takes({"-jntOffset"})) {
    const std::vector<double> offsets = in.numbers();
    if (std::ssize(offsets) == 2 * dimensions) {
      for (int i = 0; i < 2 * dimensions; ++i)
        result.offsets[i / dimensions][i % dimensions] = offsets[i] + 0.0;
    } else if (std::ranges::count(offsets, 0.0) != std::ssize(offsets)) {
      in.refuse(fmt::format("-jntOffset needs {} numbers", 2 * dimensions), "check the command");
    }
  }
  in.finish();
  return result;
}

}  // namespace gensui::opensees
