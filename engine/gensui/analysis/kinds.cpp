#include "gensui/analysis/kinds.hpp"

namespace gensui {

[[gnu::weak]] AnalysisKind modal_kind();
[[gnu::weak]] AnalysisKind complex_modal_kind();
[[gnu::weak]] AnalysisKind time_history_kind();
[[gnu::weak]] AnalysisKind frf_kind();
[[gnu::weak]] AnalysisKind response_spectrum_kind();
[[gnu::weak]] AnalysisKind static_kind();
[[gnu::weak]] AnalysisKind pushover_kind();
[[gnu::weak]] AnalysisKind cyclic_kind();
[[gnu::weak]] AnalysisKind random_vibration_kind();
[[gnu::weak]] AnalysisKind spectrum_analysis_kind();

const std::vector<AnalysisKind>& analysis_kinds() {
  static const std::vector<AnalysisKind> kinds = [] {
    std::vector<AnalysisKind> linked;
    for (const auto make : {&modal_kind, &complex_modal_kind, &time_history_kind, &frf_kind,
                            &response_spectrum_kind, &static_kind, &pushover_kind, &cyclic_kind,
                            &random_vibration_kind, &spectrum_analysis_kind}) {
      if (make != nullptr) linked.push_back(make());
    }
    return linked;
  }();
  return kinds;
}

}  // namespace gensui
