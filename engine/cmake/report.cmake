# The report inlines uPlot, which npm fetches at the version and hash in package-lock.json.
# Without it the engine still builds, and says that reports are off.
include(${CMAKE_CURRENT_LIST_DIR}/embed.cmake)

option(GENSUI_REPORTS "Fetch the chart library and build HTML reports" ON)
find_program(GENSUI_NPM npm)

set(web ${CMAKE_CURRENT_SOURCE_DIR}/gensui/report/web)
set(fetched ${CMAKE_CURRENT_BINARY_DIR}/web)
set(uplot ${fetched}/node_modules/uplot)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${web}/package-lock.json)
file(SHA256 ${web}/package-lock.json lock_hash)
set(stamp ${fetched}/node_modules/${lock_hash})

if(GENSUI_REPORTS AND GENSUI_NPM AND NOT EXISTS ${stamp})
  file(COPY ${web}/package.json ${web}/package-lock.json DESTINATION ${fetched})
  execute_process(
    COMMAND ${GENSUI_NPM} ci --ignore-scripts --prefer-offline --no-audit --no-fund
            --no-update-notifier
    WORKING_DIRECTORY ${fetched} TIMEOUT 120
    RESULT_VARIABLE npm_result OUTPUT_QUIET ERROR_VARIABLE npm_errors)
  if(npm_result EQUAL 0)
    file(TOUCH ${stamp})
  endif()
endif()

set(page_files "")
if(GENSUI_REPORTS AND EXISTS ${stamp})
  set(page_files
      ${uplot}/LICENSE ${uplot}/dist/uPlot.min.css ${web}/report.css
      ${web}/resolution.js ${uplot}/dist/uPlot.iife.min.js
      ${web}/axes.js ${web}/curves.js ${web}/heat_map.js ${web}/page.js)
elseif(GENSUI_REPORTS)
  message(WARNING "HTML reports are off: npm is missing or could not fetch uPlot. ${npm_errors}")
else()
  message(STATUS "HTML reports are off")
endif()
gensui_embed(report_files ${web} ${page_files})
