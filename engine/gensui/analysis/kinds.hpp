#pragma once

#include "gensui/analysis/analysis.hpp"

namespace gensui {

AnalysisKind modal_kind();
AnalysisKind complex_modal_kind();
AnalysisKind time_history_kind();
AnalysisKind frf_kind();
AnalysisKind response_spectrum_kind();
AnalysisKind static_kind();
AnalysisKind pushover_kind();
AnalysisKind cyclic_kind();
AnalysisKind random_vibration_kind();
AnalysisKind spectrum_analysis_kind();

}  // namespace gensui
