/** Charts as SVG that needs no script, font or style sheet, for reports and for the docs. */
@NullMarked
package dev.headwater.simulator.chart;

import org.jspecify.annotations.NullMarked;
