//===- PlanPage.h - A plan as one page of HTML ------------------*- C++ -*-===//

#ifndef TNC_REPORT_PLANPAGE_H
#define TNC_REPORT_PLANPAGE_H

#include "tnc/Report/PlanDetails.h"

#include "llvm/ADT/StringRef.h"

namespace tnc {

/// A page that needs no other file and no script. `title` and `summary` are
/// plain text.
std::string renderPlanPage(const PlanDetails &details, llvm::StringRef title,
                           llvm::StringRef summary);

} // namespace tnc

#endif // TNC_REPORT_PLANPAGE_H
