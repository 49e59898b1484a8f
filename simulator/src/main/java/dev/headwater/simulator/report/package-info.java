/** Results as a table, JSON, CSV and a page. */
@NullMarked
package dev.headwater.simulator.report;

import org.jspecify.annotations.NullMarked;
