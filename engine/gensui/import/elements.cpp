// OpenSees's elements as beams, trusses and springs.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "gensui/base/text.hpp"
#include "gensui/import/domain.hpp"

namespace gensui::opensees {
namespace {

struct ElasticSection {
  double e = 0, a = 0, iz = 0, iy = 0, g = 0, j = 0, ay = 0, az = 0;
};

/// Nothing unless the material is linear and has no viscosity.
std::optional<double> elastic_modulus(Command material) {
  if (material.words[0] != "Elastic") return std::nullopt;
  const double modulus = material.number();
  if (material.number_or(0) != 0 || material.number_or(modulus) != modulus) return std::nullopt;
  return modulus;
}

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

ElasticSection read_section(const Command& in, const Domain& domain) {
  if (in.words[0] == "Aggregator") return read_aggregator(in, domain);
  if (in.words[0] != "Elastic") in.refuse(fmt::format("'{}' is not supported", in.title()));
  return read_elastic_section(in, domain.dimensions);
}

struct Transformation {
  bool has_p_delta = false;
  Point in_xz{0, 0, 1};
};

Transformation read_transformation(Command in, int dimensions) {
  const std::string& type = in.words[0];
  Transformation result{type == "PDelta" || type == "LinearWithPDelta"};
  if (!result.has_p_delta && type != "Linear")
    in.refuse(fmt::format("'{}' is not supported", in.title()));
  const std::vector<double> vector = in.numbers();
  if (dimensions == 3 && vector.size() < 3)
    in.refuse("this transformation has no vecxz", "check the command");
  if (dimensions == 3) std::copy_n(vector.begin(), 3, result.in_xz.begin());
  if (in.takes({"-jntOffset"}) &&
      std::ranges::any_of(in.numbers(), [](double x) { return x != 0; }))
    in.refuse("joint offsets are not supported", "use rigidLink beam");
  in.finish();
  return result;
}

Point unit(const Point& vector) { return divided(vector, norm(vector)); }

class ElementReader {
 public:
  ElementReader(Command& command, int tag, ScriptElement& element, Domain& domain)
      : in_(command),
        name_(std::to_string(tag)),
        element_(element),
        domain_(domain),
        dimensions_(domain.dimensions) {}

  void read() {
    using Reader = void (ElementReader::*)();
    static const std::map<std::string, Reader> readers{
        {"elasticBeamColumn", &ElementReader::elastic_beam},
        {"elasticBeam", &ElementReader::elastic_beam},
        {"ElasticTimoshenkoBeam", &ElementReader::timoshenko_beam},
        {"forceBeamColumn", &ElementReader::integrated_beam},
        {"dispBeamColumn", &ElementReader::integrated_beam},
        {"nonlinearBeamColumn", &ElementReader::integrated_beam},
        {"truss", &ElementReader::truss},
        {"Truss", &ElementReader::truss},
        {"trussSection", &ElementReader::truss},
        {"TrussSection", &ElementReader::truss},
        {"zeroLength", &ElementReader::link},
        {"twoNodeLink", &ElementReader::link}};
    const auto found = readers.find(element_.type);
    if (found == readers.end()) in_.refuse(fmt::format("'{}' is not supported", in_.title()));
    element_.nodes = {in_.integer(), in_.integer()};
    for (int axis = 0; axis < 3; ++axis) chord_[axis] = node(1).point[axis] - node(0).point[axis];
    element_.length = norm(chord_);
    (this->*found->second)();
    in_.finish();
  }

 private:
  [[nodiscard]] const Node& node(int end) const { return domain_.node(element_.nodes[end]); }

  void require(bool is_so, const std::string& what) const {
    if (!is_so) in_.refuse(fmt::format("'{}' is not supported with {}", in_.title(), what));
  }

  /// A switch that may be followed by 0 or 1.
  bool flag() { return in_.number_or(1) != 0; }

  void read_rayleigh_flag() {
    if (in_.words[in_.next - 1] != "-doRayleigh")
      in_.refuse("OpenSees may ignore -doRayleigh in other letters", "write it so, or remove it");
    element_.takes_rayleigh = flag();
    if (element_.takes_rayleigh || element_.type != "twoNodeLink") return;
    element_.takes_rayleigh = true;
    domain_.note("On a twoNodeLink, '-doRayleigh 0' turns Rayleigh damping on, as in OpenSees.");
  }

  ElasticSection section(int tag) {
    ElasticSection found{1, 1, 1, 1, 1, 1};
    domain_.attempt(
        [&] { found = read_section(domain_.definition("section", tag, in_), domain_); });
    return found;
  }

  void elastic_beam() {
    ElasticSection s;
    if (Command(in_).numbers().size() == 2) {
      s = section(in_.integer());
      s.ay = s.az = 0;
    } else {
      s.a = in_.number();
      s.e = in_.number();
      if (dimensions_ == 3) {
        s.g = in_.number();
        s.j = in_.number();
        s.iy = in_.number();
      }
      s.iz = in_.number();
    }
    add_beam(s, in_.integer());
  }

  void timoshenko_beam() {
    ElasticSection s{.e = in_.number()};
    s.g = in_.number();
    s.a = in_.number();
    if (dimensions_ == 3) {
      s.j = in_.number();
      s.iy = in_.number();
    }
    s.iz = in_.number();
    s.ay = in_.number();
    if (dimensions_ == 3) s.az = in_.number();
    add_beam(s, in_.integer());
    require(!element_.has_p_delta, "P-Delta");
    require(!element_.has_consistent_mass, "consistent mass");
  }

  /// With an elastic section and a rule that is exact for cubics, it is an elastic beam.
  void integrated_beam() {
    const bool is_force_based = element_.is_force_based();
    std::string rule = is_force_based ? "Lobatto" : "Legendre";
    const std::size_t given = Command(in_).numbers().size();
    int transformation = 0, section_tag = 0, points = 0;
    if (given >= 3) {
      points = in_.integer();
      section_tag = in_.integer();
      transformation = in_.integer();
      for (Command rest = in_; !rest.is_done(); rest.text()) {
        if (rest.takes({"-integration"})) rule = Command(rest).text();
      }
    } else {
      transformation = in_.integer();
      Command spec = in_;
      if (given == 2) {
        spec = domain_.definition("beamIntegration", in_.integer(), in_);
        rule = spec.words[0];
      } else {
        spec = {"beamIntegration", split_list(in_.text()), in_.where};
        while (in_.has_number()) spec.words.push_back(in_.text());
        rule = spec.text();
      }
      if (rule != "Lobatto" && rule != "Legendre" && rule != "Radau" && rule != "NewtonCotes")
        spec.refuse(fmt::format("the integration '{}' is not supported", rule));
      section_tag = spec.integer();
      points = spec.integer();
    }
    ElasticSection s = section(section_tag);
    if (!is_force_based) s.ay = s.az = 0;
    require(!is_force_based || dimensions_ < 3 || s.g * s.j != 0,
            "a section without GJ, which OpenSees makes rigid in torsion");
    add_beam(s, transformation);
    const bool is_gauss = rule == "Lobatto" || rule == "Radau" || rule == "NewtonCotes";
    require(rule == "Legendre" ? points >= 2 : is_gauss && points >= 3,
            fmt::format("{} points of {}", points, rule));
  }

  std::string member_section(const ElasticSection& s, double mass_per_length, bool bends) {
    const bool is_space = bends && dimensions_ == 3;
    Fields fields;
    const auto add = [&](const char* key, double value, bool is_needed) {
      if (value == 0 && !is_needed) return;
      require(value > 0, fmt::format("{} = {}", key, value));
      fields.emplace_back(key, fmt::format("{}", value));
    };
    add("E", s.e, true);
    add("A", s.a, true);
    if (bends) add("Iz", s.iz, true);
    if (is_space) add("Iy", s.iy, true);
    if (is_space || (bends && s.ay != 0)) add("G", s.g, true);
    if (is_space) add("J", s.j, true);
    if (bends) add("Ay", s.ay, false);
    if (is_space) add("Az", s.az, false);
    add("mass_per_length", mass_per_length, false);
    element_.member_mass = mass_per_length * element_.length;
    return flow(fields);
  }

  void add_beam(ElasticSection s, int transformation_tag) {
    Transformation transformation;
    domain_.attempt([&] {
      transformation = read_transformation(
          domain_.definition("geomTransf", transformation_tag, in_), dimensions_);
    });
    double mass = 0;
    std::array<std::vector<std::string>, 2> releases;
    while (!in_.is_done()) {
      const bool is_about_y = in_.takes({"-releasey"});
      if (is_about_y || in_.takes({"-release", "-releasez"})) {
        const int ends = in_.integer();
        for (int end = 0; end < 2; ++end) {
          if ((ends >> end & 1) != 0) releases[end].emplace_back(is_about_y ? "my" : "mz");
        }
      } else if (in_.takes({"-mass"})) {
        mass = in_.number();
      } else if (in_.takes({"-cMass"})) {
        const bool is_lumped = element_.is_force_based();
        element_.has_consistent_mass = !is_lumped;
        if (is_lumped)
          domain_.note("A force-based member's mass is lumped despite -cMass, as in OpenSees.");
      } else if (in_.takes({"-integration"})) {
        in_.text();
      } else if (in_.takes({"-iter", "-lMass"})) {
        in_.numbers();
      } else if (const std::string& word = in_.words[in_.next];
                 in_.has_number() ? Command(in_).number() == 0 : !word.starts_with('-')) {
        domain_.note(fmt::format("The surplus word '{}' of a beam is passed over, as in OpenSees.",
                                 in_.text()));
      } else {
        in_.finish();
      }
    }
    require(element_.length > 0, "no length");
    require(node(0).directions.back() == about_z && node(1).directions.back() == about_z,
            "nodes that cannot rotate");
    const Point x = unit(chord_);
    require(norm(cross(transformation.in_xz, x)) > 0, "a vecxz along its axis");
    const Point y = unit(cross(transformation.in_xz, x));
    element_.axes = {x, y, cross(x, y)};
    element_.is_beam = true;
    element_.has_p_delta = transformation.has_p_delta;

    if (dimensions_ == 3 && s.g * s.j == 0 && (s.g != 0 || s.ay + s.az == 0)) {
      domain_.note("A beam with GJ = 0 has its torsion released, so its J here has no effect.");
      releases[1].emplace_back("mx");
      s.j = s.iy + s.iz;
      if (s.g == 0) s.g = s.e;
    }
    Part beam{name_, {{"type", "beam"}}, member_section(s, mass, true)};
    if (dimensions_ == 3) beam.fields.emplace_back("orientation", flow(transformation.in_xz));
    for (int end = 0; end < 2; ++end) {
      if (releases[end].empty()) continue;
      require(mass == 0 || !element_.has_consistent_mass, "both releases and consistent mass");
      beam.fields.emplace_back(end == 0 ? "releases.i" : "releases.j",
                               "[" + join(releases[end], ", ") + "]");
    }
    if (mass != 0 && element_.has_consistent_mass && dimensions_ == 3)
      domain_.note(
          "With consistent mass a beam's inertia in torsion is m(Iy + Iz)/A here. In OpenSees it "
          "is mJ/A, and none for a dispBeamColumn.");
    element_.parts.push_back(std::move(beam));
  }

  void truss() {
    const bool has_section = Command(in_).numbers().size() == 1;
    const ElasticSection whole =
        has_section ? section(in_.integer()) : ElasticSection{.a = in_.number()};
    std::optional<Command> material;
    if (!has_section) material = domain_.definition("uniaxialMaterial", in_.integer(), in_);
    double mass = 0;
    element_.takes_rayleigh = false;
    while (!in_.is_done()) {
      if (in_.takes({"-rho"})) {
        mass = in_.number();
      } else if (in_.takes({"-cMass"})) {
        element_.has_consistent_mass = flag();
      } else if (in_.takes({"-doRayleigh"})) {
        read_rayleigh_flag();
      } else {
        in_.finish();
      }
    }
    require(element_.length > 0, "no length");
    element_.axes[0] = unit(chord_);
    const std::optional<double> modulus = material ? elastic_modulus(*material) : whole.e;
    if (modulus) {
      element_.parts.push_back(
          {name_, {{"type", "truss"}}, member_section({*modulus, whole.a}, mass, false)});
      return;
    }
    require(mass == 0 || !element_.has_consistent_mass, "both this material and consistent mass");
    element_.spring_mass = mass * element_.length;
    add_springs(name_, *material, {whole.a, element_.length}, {});
  }

  void add_springs(const std::string& name, const Command& material, const Scale& scale,
                   const Fields& line) {
    std::vector<Part> parts = springs_of(material, scale, domain_);
    for (std::size_t i = 0; i < parts.size(); ++i) {
      Part& part = element_.parts.emplace_back(std::move(parts[i]));
      part.name = parts.size() == 1 ? name : fmt::format("{}_part{}", name, i + 1);
      part.fields = {{"type", "spring"}};
      part.fields.insert(part.fields.end(), line.begin(), line.end());
    }
  }

  /// From the vectors of -orient: x and a vector in the x-y plane, or one of the two.
  void orient(const std::vector<double>& given, bool has_length) {
    require(given.empty() || given.size() == 3 || given.size() == 6, "such an -orient");
    Point x = has_length ? chord_ : Point{1, 0, 0};
    if (given.size() == 6 || (given.size() == 3 && dimensions_ < 3))
      std::copy_n(given.begin(), 3, x.begin());
    // In one dimension a link acts along global x, whichever way it points.
    if (dimensions_ == 1 && element_.type == "twoNodeLink") x = {1, 0, 0};
    const bool is_along_y = x[0] == 0 && x[2] == 0;
    Point y = dimensions_ == 3 && !is_along_y ? Point{0, 1, 0} : Point{-x[1], x[0], 0};
    if (given.size() == 6 || (given.size() == 3 && dimensions_ == 3))
      std::copy_n(given.end() - 3, 3, y.begin());
    if (dimensions_ == 2 && cross(x, y)[along_z] < 0) {
      domain_.note(fmt::format(
          "In a plane, OpenSeesPy 3.7.1 ignores the second vector of -orient, and here that would "
          "turn directions 2 and 3 round. {}",
          in_.is_python() ? "It is ignored here too." : "It is used here."));
      if (in_.is_python()) y = {-x[1], x[0], 0};
    }
    require(norm(cross(x, y)) > 0, "its x and y axes in line");
    const Point z = unit(cross(x, y));
    element_.axes = {unit(x), cross(z, unit(x)), z};
  }

  /// The keys of a spring along or about a vector. Nothing if the nodes cannot move that way.
  [[nodiscard]] std::optional<Fields> line_of(Point vector, bool is_rotation) const {
    const std::vector<int>& directions = std::min(node(0).directions, node(1).directions);
    for (int axis = 0; axis < 3; ++axis) {
      if (std::ranges::count(directions, axis + (is_rotation ? about_x : along_x)) == 0)
        vector[axis] = 0;
    }
    if (norm(vector) < 1e-12) return std::nullopt;
    require(std::abs(norm(vector) - 1) < 1e-9, "an axis out of the model's plane");
    for (int axis = 0; axis < 3; ++axis) {
      if (vector[axis] == 1)
        return Fields{{"direction", direction_names[axis + (is_rotation ? about_x : along_x)]}};
    }
    return Fields{{is_rotation ? "about" : "along", flow(vector)}};
  }

  [[nodiscard]] bool can_turn() const {
    return std::ranges::any_of(
        element_.nodes, [&](int tag) { return domain_.node(tag).directions.back() >= about_x; });
  }

  void link() {
    const bool is_link = element_.type == "twoNodeLink";
    std::vector<int> materials, directions;
    std::vector<double> orientation, shear_at;
    element_.takes_rayleigh = false;
    while (!in_.is_done()) {
      if (in_.takes({"-mat"})) {
        materials = in_.integers();
      } else if (in_.takes({"-dir", "-dof"})) {
        directions = in_.integers();
      } else if (in_.takes({"-orient"})) {
        orientation = in_.numbers();
      } else if (in_.takes({"-doRayleigh"})) {
        read_rayleigh_flag();
      } else if (is_link && in_.takes({"-shearDist"})) {
        shear_at = in_.numbers();
      } else if (is_link && in_.takes({"-mass"})) {
        element_.spring_mass = in_.number();
      } else if (is_link && in_.takes({"-pDelta"})) {
        require(std::ranges::all_of(in_.numbers(), [](double share) { return share == 0; }),
                "-pDelta");
      } else {
        in_.finish();
      }
    }
    require(!materials.empty() && materials.size() == directions.size(),
            "unequal numbers of materials and directions");
    const bool has_length = is_link && element_.length > 1e-15;
    orient(orientation, has_length);
    const bool is_along_chord = has_length && dot(element_.axes[0], unit(chord_)) > 1 - 1e-12;
    shear_at.resize(2, 0.5);
    for (std::size_t i = 0; i < materials.size(); ++i) {
      require(directions[i] >= 1 && directions[i] <= direction_count,
              fmt::format("the direction {}", directions[i]));
      int local = directions[i] - 1;
      if (dimensions_ == 2 && local == 2) local = about_z;
      std::optional<Fields> line = line_of(element_.axes[local % 3], local >= about_x);
      if (!line) continue;
      if (local == along_x && is_along_chord) line->clear();
      if (has_length && (local == along_y || local == along_z) && can_turn()) {
        require(is_along_chord,
                "shear across an x axis that does not run from its first node to its second");
        line->emplace_back("at", fmt::format("{}", shear_at[local - 1]));
      }
      const bool is_repeated = std::ranges::count(directions, directions[i]) > 1;
      add_springs(materials.size() == 1 ? name_
                  : is_repeated         ? fmt::format("{}_mat{}", name_, i + 1)
                                        : fmt::format("{}_dir{}", name_, directions[i]),
                  domain_.definition("uniaxialMaterial", materials[i], in_), {}, *line);
    }
  }

  Command& in_;
  std::string name_;
  ScriptElement& element_;
  Domain& domain_;
  int dimensions_;
  Point chord_{};
};

}  // namespace

void add_element(Command& command, Domain& domain) {
  ScriptElement element{command.text(), command.where};
  const int tag = command.integer();
  if (domain.elements.contains(tag))
    throw CommandError{fmt::format("element {} exists already", tag)};
  // One that is refused is still there for the commands that name it.
  domain.attempt([&] { ElementReader(command, tag, element, domain).read(); });
  domain.elements[tag] = std::move(element);
}

void refuse_unsupported_definitions(Domain& domain) {
  for (const auto& entry : domain.definitions) {
    const Command& command = entry.second;
    domain.attempt([&] {
      if (command.name == "uniaxialMaterial") {
        springs_of(command, {}, domain);
      } else if (command.name == "section") {
        read_section(command, domain);
      } else if (command.name == "geomTransf") {
        read_transformation(command, domain.dimensions);
      } else if (command.name != "beamIntegration") {
        command.refuse(fmt::format("'{}' is not supported", command.title()));
      }
    });
  }
}

}  // namespace gensui::opensees
